#include "store.h"

#include "eifeltrace/base/scratch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PAGE_BYTES = 2048
};

typedef struct et_store_page {
    uint64_t number;
    bool is_dirty;
    uint8_t bytes[PAGE_BYTES];
} page;

static bool fail_file(et_error *error)
{
    return et_fail(error,
                   "cannot keep the results of pairing in a temporary file: %s; set TMPDIR to a "
                   "folder with room",
                   strerror(errno));
}

static bool save(et_store *store, const page *full, et_error *error)
{
    if (!store->file)
        store->file = et_scratch_open(error);
    if (!store->file)
        return fail_file(error);
    for (size_t done = 0; done < PAGE_BYTES;) {
        ssize_t written = pwrite(fileno(store->file), full->bytes + done, PAGE_BYTES - done,
                                 (off_t)(full->number * PAGE_BYTES + done));
        if (written < 0)
            return fail_file(error);
        done += (size_t)written;
    }
    return true;
}

/* NULL on failure. */
static page *fetch(et_store *store, uint64_t number, et_error *error)
{
    page **slot = &store->slots[number % ET_STORE_SLOTS];
    if (*slot && (*slot)->number == number)
        return *slot;
    if (*slot && (*slot)->is_dirty && !save(store, *slot, error))
        return NULL;
    if (!*slot)
        *slot = malloc(sizeof **slot);
    if (!*slot) {
        et_fail_memory(error);
        return NULL;
    }
    **slot = (page){.number = number};
    if (store->file &&
        pread(fileno(store->file), (*slot)->bytes, PAGE_BYTES, (off_t)(number * PAGE_BYTES)) < 0) {
        (*slot)->number = UINT64_MAX;
        fail_file(error);
        return NULL;
    }
    return *slot;
}

static size_t piece_at(uint64_t offset, size_t size)
{
    size_t room = PAGE_BYTES - offset % PAGE_BYTES;
    return size < room ? size : room;
}

bool et_store_write(et_store *store, uint64_t offset, const void *bytes, size_t size,
                    et_error *error)
{
    for (size_t done = 0; done < size;) {
        page *each = fetch(store, (offset + done) / PAGE_BYTES, error);
        if (!each)
            return false;
        size_t piece = piece_at(offset + done, size - done);
        memcpy(each->bytes + (offset + done) % PAGE_BYTES, (const uint8_t *)bytes + done, piece);
        each->is_dirty = true;
        done += piece;
    }
    return true;
}

bool et_store_read(et_store *store, uint64_t offset, void *bytes, size_t size, et_error *error)
{
    for (size_t done = 0; done < size;) {
        const page *each = fetch(store, (offset + done) / PAGE_BYTES, error);
        if (!each)
            return false;
        size_t piece = piece_at(offset + done, size - done);
        memcpy((uint8_t *)bytes + done, each->bytes + (offset + done) % PAGE_BYTES, piece);
        done += piece;
    }
    return true;
}

void et_store_free(et_store *store)
{
    for (size_t i = 0; i < ET_STORE_SLOTS; i++)
        free(store->slots[i]);
    if (store->file)
        (void)fclose(store->file);
}
