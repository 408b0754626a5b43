/*
 * A fragment joins the oldest datagram of its identity in which it overlaps nothing, and else
 * begins another. So a packet that was sent or captured twice is also reassembled twice.
 */
#include "reassembly.h"

#include "eifeltrace/packet/endpoint.h"
#include <stdlib.h>

/* These keep the search for a fragment's place cheap. */
enum {
    MAX_PIECES = 256, /* of one datagram */
    MAX_COPIES = 16,  /* the newest datagrams of one identity that it may join */
};

typedef struct piece {
    struct piece *next; /* by offset */
    size_t start;
    size_t end;
    size_t captured;
    uint64_t frame;
    uint8_t bytes[];
} piece;

typedef struct {
    et_fragment first; /* the one at offset 0; until that comes, the earliest */
    uint64_t ticket;
    et_reassembly_clock opened;
    piece *pieces;
    size_t piece_count;
    size_t covered;
    size_t end; /* of the last piece */
    bool has_last;
    bool is_damaged;
    bool has_wrong_checksum;
    bool lacks_fragment; /* of a tunnel around one of its own */
} gathering;

typedef struct et_open_datagram {
    uint64_t hash;
    gathering *gathered;
} open_datagram;

static uint64_t hash_of(const et_fragment *fragment)
{
    return et_endpoint_hash(et_endpoint_hash(fragment->header.id, &fragment->segment.source),
                            &fragment->segment.destination);
}

static bool is_same_datagram(const et_fragment *a, const et_fragment *b)
{
    return a->header.id == b->header.id && a->header.follow == b->header.follow &&
           a->walk.network == b->walk.network &&
           memcmp(&a->segment.source, &b->segment.source, sizeof(et_endpoint)) == 0 &&
           memcmp(&a->segment.destination, &b->segment.destination, sizeof(et_endpoint)) == 0;
}

static bool is_complete(const gathering *datagram)
{
    return datagram->has_last && datagram->covered == datagram->end;
}

/* The link that is to point to the fragment, or NULL if it does not fit. */
static piece **find_place(gathering *datagram, const et_fragment *fragment)
{
    size_t start = fragment->header.offset;
    size_t end = start + fragment->walk.length;
    if (datagram->piece_count == MAX_PIECES || (datagram->has_last && end > datagram->end) ||
        (!fragment->header.has_more && end <= datagram->end))
        return NULL;
    piece **link = &datagram->pieces;
    while (*link && (*link)->end <= start)
        link = &(*link)->next;
    return !*link || (*link)->start >= end ? link : NULL;
}

/* One that came the same way is best, but fragments may take different links of a bundle. */
static gathering *find_datagram(const et_reassembly *reassembly, const et_fragment *fragment)
{
    uint64_t hash = hash_of(fragment);
    gathering *any = NULL;
    gathering *same_way = NULL;
    size_t copies = 0;
    for (size_t i = reassembly->open.count; i-- > 0 && copies < MAX_COPIES;) {
        if (reassembly->open.items[i].hash != hash)
            continue;
        copies++;
        gathering *datagram = reassembly->open.items[i].gathered;
        if (!is_same_datagram(&datagram->first, fragment) || !find_place(datagram, fragment))
            continue;
        any = datagram;
        if (datagram->first.walk.tap == fragment->walk.tap)
            same_way = datagram;
    }
    return same_way ? same_way : any;
}

static gathering *begin_datagram(et_reassembly *reassembly, const et_fragment *fragment,
                                 et_reassembly_clock now)
{
    gathering *datagram = malloc(sizeof *datagram);
    open_datagram *entry = datagram ? ET_ARRAY_PUSH(&reassembly->open) : NULL;
    if (!entry) {
        free(datagram);
        return NULL;
    }
    *datagram = (gathering){.first = *fragment, .opened = now};
    *entry = (open_datagram){hash_of(fragment), datagram};
    return datagram;
}

bool et_reassembly_add(et_reassembly *reassembly, const et_fragment *fragment, uint64_t ticket,
                       et_reassembly_clock now)
{
    gathering *datagram = find_datagram(reassembly, fragment);
    if (!datagram)
        datagram = begin_datagram(reassembly, fragment, now);
    et_bytes bytes = fragment->walk.rest;
    piece **link = datagram ? find_place(datagram, fragment) : NULL;
    piece *added = link ? malloc(sizeof *added + bytes.size) : NULL;
    if (!added)
        return false;
    size_t start = fragment->header.offset;
    *added =
        (piece){*link, start, start + fragment->walk.length, bytes.size, fragment->segment.frame};
    memcpy(added->bytes, bytes.data, bytes.size);
    *link = added;
    if (start == 0) {
        datagram->first = *fragment;
        datagram->ticket = ticket;
    }
    if (!added->next)
        datagram->end = added->end;
    datagram->piece_count++;
    datagram->covered += fragment->walk.length;
    datagram->has_last |= !fragment->header.has_more;
    datagram->is_damaged |= fragment->segment.is_damaged;
    datagram->has_wrong_checksum |= fragment->walk.has_wrong_checksum;
    datagram->lacks_fragment |= fragment->walk.lacks_fragment;
    reassembly->bytes += sizeof *added + bytes.size;
    reassembly->complete += is_complete(datagram);
    return true;
}

bool et_reassembly_is_due(const et_reassembly *reassembly, const et_reassembly_clock *now)
{
    if (reassembly->open.count == 0)
        return false;
    et_reassembly_clock opened = reassembly->open.items[0].gathered->opened;
    return !now || reassembly->complete > 0 || reassembly->open.count > ET_REASSEMBLY_DATAGRAMS ||
           reassembly->bytes > ET_REASSEMBLY_BYTES ||
           now->packets - opened.packets > ET_REASSEMBLY_PACKETS ||
           llabs(now->time - opened.time) > ET_REASSEMBLY_TIME;
}

/* The bytes go as far as the first that is missing, or that the snap length cut. */
static bool assemble(const gathering *from, et_datagram *to)
{
    *to = (et_datagram){.has_start = from->first.header.offset == 0, .ticket = from->ticket};
    if (!to->has_start)
        return true;
    to->bytes = malloc(from->end);
    if (!to->bytes)
        return false;
    size_t size = 0;
    for (const piece *next = from->pieces; next && next->start == size; next = next->next) {
        memcpy(to->bytes + size, next->bytes, next->captured);
        size += next->captured;
    }
    to->whole = from->first;
    to->whole.segment.is_damaged = from->is_damaged;
    to->whole.segment.is_fragment = !from->has_last;
    et_walk *walk = &to->whole.walk;
    walk->rest = (et_bytes){to->bytes, size};
    walk->length = from->end;
    walk->is_partial = !from->has_last;
    walk->has_wrong_checksum = from->has_wrong_checksum;
    walk->lacks_fragment = from->lacks_fragment || !is_complete(from);
    return true;
}

static bool note_links(const gathering *datagram, et_fragment_links *links)
{
    for (const piece *other = datagram->pieces->next; other; other = other->next) {
        et_fragment_link *link = ET_ARRAY_PUSH(links);
        if (!link)
            return false;
        *link = (et_fragment_link){datagram->pieces->frame, other->frame};
    }
    return true;
}

static void discard(et_reassembly *reassembly, gathering *datagram)
{
    for (piece *next = datagram->pieces; next;) {
        piece *done = next;
        next = done->next;
        reassembly->bytes -= sizeof *done + done->captured;
        free(done);
    }
    free(datagram);
}

bool et_reassembly_take(et_reassembly *reassembly, et_datagram *datagram)
{
    open_datagram *items = reassembly->open.items;
    size_t at = 0;
    if (reassembly->complete > 0) {
        at = reassembly->open.count - 1;
        while (!is_complete(items[at].gathered))
            at--;
        reassembly->complete--;
    }
    bool ok = assemble(items[at].gathered, datagram) &&
              (!reassembly->links || !datagram->has_start ||
               note_links(items[at].gathered, reassembly->links));
    discard(reassembly, items[at].gathered);
    memmove(&items[at], &items[at + 1], (--reassembly->open.count - at) * sizeof *items);
    return ok;
}

void et_reassembly_free(et_reassembly *reassembly)
{
    for (size_t i = 0; i < reassembly->open.count; i++)
        discard(reassembly, reassembly->open.items[i].gathered);
    free(reassembly->open.items);
    *reassembly = (et_reassembly){0};
}
