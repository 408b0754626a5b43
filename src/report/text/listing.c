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
