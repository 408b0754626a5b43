#include "listing.h"

#include "eifeltrace/base/array.h"
#include <string.h>

void et_listing_add(et_listing *listing, const char *item)
{
    if (listing->count < ET_COUNT(listing->items))
        et_cell_set(&listing->items[listing->count++], "%s", item);
}

void et_listing_add_count(et_listing *listing, uint64_t count, const char *one, const char *many)
{
    et_cell item;
    et_cell_set(&item, "%s %s", et_text_count(count).text, count == 1 ? one : many);
    if (count > 0)
        et_listing_add(listing, item.text);
}

void et_listing_add_times(et_listing *listing, const et_time_budget *time, et_time least)
{
    static const char *const words[] = {"stalled", "limited by the receive window", "sending",
                                        "idle"};
    et_time parts[] = {time->stalled, time->window_limited, time->sending, time->idle};
    for (size_t listed = 0; listed < ET_COUNT(parts); listed++) {
        size_t most = 0;
        for (size_t i = 1; i < ET_COUNT(parts); i++)
            most = parts[i] > parts[most] ? i : most;
        if (parts[most] > least)
            et_listing_add(
                listing,
                et_text_word("%s %s", et_text_duration(parts[most]).text, words[most]).text);
        parts[most] = 0;
    }
}

void et_listing_add_look_alikes(et_listing *listing, const et_summary *summary)
{
    et_listing_add_count(listing, summary->late_originals, "out-of-order segment",
                         "out-of-order segments");
    et_listing_add_count(listing, summary->network_copies, "copy made by the network",
                         "copies made by the network");
    et_listing_add_count(listing, summary->capture_copies, "packet recorded twice",
                         "packets recorded twice");
    et_listing_add_count(listing, summary->keep_alives, "keep-alive", "keep-alives");
    et_listing_add_count(listing, summary->window_probes, "zero-window probe",
                         "zero-window probes");
}

void et_listing_add_skipped(et_listing *listing, const et_traffic *traffic)
{
    for (et_skip skip = ET_SKIP_NONE + 1; skip < ET_SKIP_COUNT; skip++)
        et_listing_add_count(listing, traffic->skipped[skip], et_skip_words(skip),
                             et_skip_words(skip));
}

const char *et_listing_text(et_listing *listing)
{
    listing->text[0] = '\0';
    for (size_t i = 0; i < listing->count; i++) {
        const char *joint = i + 1 < listing->count ? ", " : " and ";
        size_t used = strlen(listing->text);
        (void)snprintf(listing->text + used, sizeof listing->text - used, "%s%s",
                       i > 0 ? joint : "", listing->items[i].text);
    }
    return listing->text;
}
