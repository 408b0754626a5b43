#include "eifeltrace/report/layout.h"
#include "support/suite.h"

static char written[512];

static et_page open_page(void)
{
    return (et_page){.stream = fmemopen(written, sizeof written, "w")};
}

static void expect_page(const et_page *page, const char *text)
{
    fclose(page->stream);
    ck_assert_str_eq(written, text);
}

static void fill_row(const void *context, size_t row, et_cell *cells)
{
    const char *const *texts = context;
    et_cell_set(&cells[0], "%s", texts[2 * row]);
    et_cell_set(&cells[2], "%s", texts[2 * row + 1]);
}

TEST(aligns_columns_and_drops_what_is_empty)
{
    static const et_column columns[] = {{"N", true}, {"UNUSED", false}, {"WORD", false}};
    static const char *const texts[] = {"100", "a", "", "", "7", "", "", "longer"};
    et_page page = open_page();
    et_page_table(&page, &(et_text_table){columns, 3, 4, fill_row, texts, 1});
    expect_page(&page, "   N  WORD\n"
                       " 100  a\n"
                       "   7\n"
                       "      longer\n");
}

TEST(wraps_without_parting_a_number_from_its_noun)
{
    static const char start[] =
        "The sender waited for a long time, and when its timer expired it resent";
    et_page page = open_page();
    et_page_paragraph(&page, "%s %d segments.", start, 46);
    expect_page(&page, "The sender waited for a long time, and when its timer expired it resent\n"
                       "46 segments.\n");
}

TEST(an_item_hangs_from_its_label)
{
    static const char start[] = "the ACK for these bytes echoes a timestamp from before the copy";
    et_page page = open_page();
    et_page_item(&page, "  older-echo: ", "%s was sent", start);
    expect_page(&page,
                "  older-echo: the ACK for these bytes echoes a timestamp from before the copy\n"
                "              was sent\n");
}
