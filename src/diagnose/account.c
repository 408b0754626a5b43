#include "account.h"

#include "tally.h"

#include "eifeltrace/base/sort.h"

enum {
    /* Past so many changes of kind, et_diagnosis_kind_of() keeps giving the last. */
    MAX_RUNS = 1 << 16
};

et_trouble_share *et_account_find(et_account *account, et_side from, et_trouble kind)
{
    for (size_t i = 0; i < account->diagnosis.shares.count; i++) {
        et_trouble_share *share = &account->diagnosis.shares.items[i];
        if (share->from == from && share->kind == kind)
            return share;
    }
    return NULL;
}

et_trouble_share *et_account_open(et_account *account, et_side from, et_trouble kind,
                                  et_instance instance)
{
    et_trouble_share *share = et_account_find(account, from, kind);
    if (share)
        return share;
    share = ET_ARRAY_PUSH(&account->diagnosis.shares);
    if (share)
        *share =
            (et_trouble_share){.kind = (uint8_t)kind, .from = (uint8_t)from, .worst = instance};
    return share;
}

et_trouble_share *et_account_add_stall(et_account *account, const et_stall *stall, uint64_t frame)
{
    const et_instance instance = {frame, stall->first_frame, stall->last_frame, stall->start_time,
                                  stall->duration};
    et_trouble_share *share = et_account_open(account, stall->from, stall->kind, instance);
    if (!share)
        return NULL;
    if (stall->duration > share->worst.duration)
        share->worst = instance;
    share->tallies[ET_TALLY_STALLED] += stall->duration;
    share->tallies[ET_TALLY_STALLS]++;
    if (account->diagnosis.stalls.count == ET_MAX_STALLS) {
        account->diagnosis.stalls_omitted++;
        return share;
    }
    et_stall *listed = ET_ARRAY_PUSH(&account->diagnosis.stalls);
    if (!listed)
        return NULL;
    *listed = *stall;
    return share;
}

static bool extend_runs(et_diagnosis *diagnosis, et_side from, const et_resend_note *note)
{
    const size_t count = diagnosis->runs[from].count;
    const et_trouble kind = count ? diagnosis->runs[from].items[count - 1].kind : ET_TROUBLE_COUNT;
    if (kind == note->kind || count == MAX_RUNS)
        return true;
    et_trouble_run *run = ET_ARRAY_PUSH(&diagnosis->runs[from]);
    if (run)
        *run = (et_trouble_run){note->frame, note->kind};
    return run != NULL;
}

bool et_account_add_resend(et_account *account, et_period period, et_side from,
                           const et_resend_note *note)
{
    if (!extend_runs(&account->diagnosis, from, note))
        return false;
    if (!et_period_holds(period, note->time))
        return true;
    const et_instance instance = {note->frame, note->frame,
                                  note->last_frame > note->frame ? note->last_frame : note->frame,
                                  note->time, 0};
    et_trouble_share *share = et_account_open(account, from, note->kind, instance);
    if (!share)
        return false;
    uint32_t *most = &account->worst_resends[from][note->kind];
    if (!share->worst.duration && note->episode_resends > *most) {
        *most = note->episode_resends;
        share->worst = instance;
    }
    int64_t *tallies = share->tallies;
    tallies[ET_TALLY_RETRANSMISSIONS]++;
    tallies[ET_TALLY_RESENT_SEGMENTS] += note->segments;
    tallies[ET_TALLY_GENUINE] += note->verdict == ET_VERDICT_GENUINE;
    tallies[ET_TALLY_SPURIOUS] += note->verdict == ET_VERDICT_SPURIOUS;
    tallies[ET_TALLY_LOST_BEFORE] += note->lost == ET_LOST_BEFORE;
    tallies[ET_TALLY_LOST_BETWEEN] += note->lost == ET_LOST_BETWEEN;
    tallies[ET_TALLY_LOST_AFTER] += note->lost == ET_LOST_AFTER;
    tallies[ET_TALLY_SYN_ACKS] += note->is_syn_ack;
    et_tally_add(tallies, ET_TALLY_REORDER_LENGTH, note->reorder_length);
    return true;
}

void et_account_move(et_account *account, et_side from, et_trouble kind, et_trouble to)
{
    et_diagnosis *diagnosis = &account->diagnosis;
    for (size_t i = 0; i < diagnosis->stalls.count; i++)
        if (diagnosis->stalls.items[i].from == from && diagnosis->stalls.items[i].kind == kind)
            diagnosis->stalls.items[i].kind = (uint8_t)to;
    for (size_t i = 0; i < diagnosis->runs[from].count; i++)
        if (diagnosis->runs[from].items[i].kind == kind)
            diagnosis->runs[from].items[i].kind = (uint8_t)to;

    et_trouble_share *share = et_account_find(account, from, kind);
    et_trouble_share *target = et_account_find(account, from, to);
    if (!share || share == target)
        return;
    if (!target) {
        share->kind = (uint8_t)to;
        return;
    }
    et_tallies_add(target->tallies, share->tallies);
    if (share->worst.duration > target->worst.duration)
        target->worst = share->worst;
    free(share->series.items);
    *share = diagnosis->shares.items[--diagnosis->shares.count];
}

static int by_start(const void *left, const void *right)
{
    const et_stall *a = left;
    const et_stall *b = right;
    return a->start_time != b->start_time ? ET_COMPARE(a->start_time, b->start_time)
                                          : ET_COMPARE(a->from, b->from);
}

static int by_side_and_kind(const void *left, const void *right)
{
    const et_trouble_share *a = left;
    const et_trouble_share *b = right;
    return a->from != b->from ? ET_COMPARE(a->from, b->from) : ET_COMPARE(a->kind, b->kind);
}

void et_account_close(et_account *account, et_diagnosis *diagnosis)
{
    ET_SORT(&account->diagnosis.stalls, by_start);
    ET_SORT(&account->diagnosis.shares, by_side_and_kind);
    *diagnosis = account->diagnosis;
    account->diagnosis = (et_diagnosis){0};
}
