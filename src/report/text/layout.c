#include "eifeltrace/report/layout.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

enum {
    LINE_WIDTH = 79,
    GUTTER = 2,
};

void et_page_style(const et_page *page, et_text_style style)
{
    static const char *const codes[] = {
        [ET_STYLE_PLAIN] = "\033[0m",
        [ET_STYLE_BOLD] = "\033[1m",
        [ET_STYLE_SPURIOUS] = "\033[33m",
        [ET_STYLE_GENUINE] = "\033[36m",
    };
    if (page->uses_colour)
        fputs(codes[style], page->stream);
}

/* A number stays on the line of the word that follows it. */
static size_t unbroken_length(const char *text)
{
    size_t length = strcspn(text, " ");
    if (text[length] && isdigit((unsigned char)text[length - 1]))
        length += 1 + strcspn(text + length + 1, " ");
    return length;
}

static void put_styled(const et_page *page, et_text_style style, const char *text)
{
    if (style != ET_STYLE_PLAIN)
        et_page_style(page, style);
    fputs(text, page->stream);
    if (style != ET_STYLE_PLAIN)
        et_page_style(page, ET_STYLE_PLAIN);
}

__attribute__((format(printf, 4, 0))) static void wrap(const et_page *page, et_text_style style,
                                                       const char *label, const char *format,
                                                       va_list arguments)
{
    char text[2048];
    (void)vsnprintf(text, sizeof text, format, arguments);
    put_styled(page, style, label);
    const size_t margin = strlen(label);
    size_t column = margin;
    for (const char *word = text + strspn(text, " "); *word; word += strspn(word, " ")) {
        size_t length = unbroken_length(word);
        if (!page->is_unwrapped && column > margin && column + 1 + length > LINE_WIDTH) {
            fprintf(page->stream, "\n%*s", (int)margin, "");
            column = margin;
        } else if (column > margin) {
            fputc(' ', page->stream);
            column++;
        }
        fwrite(word, 1, length, page->stream);
        column += length;
        word += length;
    }
    fputc('\n', page->stream);
}

void et_page_paragraph(const et_page *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    wrap(page, ET_STYLE_PLAIN, "", format, arguments);
    va_end(arguments);
}

void et_page_item(const et_page *page, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    wrap(page, ET_STYLE_PLAIN, label, format, arguments);
    va_end(arguments);
}

void et_page_styled_item(const et_page *page, et_text_style style, const char *label,
                         const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    wrap(page, style, label, format, arguments);
    va_end(arguments);
}

void et_cell_set(et_cell *cell, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cell->text, sizeof cell->text, format, arguments);
    va_end(arguments);
}

static void fill_row(const et_text_table *table, size_t row, et_cell *cells)
{
    memset(cells, 0, table->column_count * sizeof *cells);
    table->fill_row(table->context, row, cells);
}

static void widen(const et_text_table *table, const et_cell *cells, int *widths)
{
    for (size_t i = 0; i < table->column_count; i++) {
        int length = (int)strlen(cells[i].text);
        if (length > widths[i])
            widths[i] = length;
    }
}

/* Blanks are owed until text follows them, so that no line ends in one. */
static void put_row(const et_page *page, const et_text_table *table, const et_cell *cells,
                    const int *widths)
{
    int owed = table->indent;
    bool has_text = false;
    for (size_t i = 0; i < table->column_count; i++) {
        int slack = widths[i] - (int)strlen(cells[i].text);
        if (cells[i].text[0]) {
            int before = table->columns[i].is_numeric ? slack : 0;
            fprintf(page->stream, "%*s", owed + before, "");
            put_styled(page, cells[i].style, cells[i].text);
            owed = slack - before + GUTTER;
            has_text = true;
        } else if (widths[i] > 0) {
            owed += widths[i] + GUTTER;
        }
    }
    if (has_text)
        fputc('\n', page->stream);
}

void et_page_table(const et_page *page, const et_text_table *table)
{
    et_cell cells[ET_MAX_COLUMNS] = {0};
    int widths[ET_MAX_COLUMNS] = {0};
    for (size_t row = 0; row < table->row_count; row++) {
        fill_row(table, row, cells);
        widen(table, cells, widths);
    }
    for (size_t i = 0; i < table->column_count; i++) {
        const char *heading = table->columns[i].heading;
        et_cell_set(&cells[i], "%s", heading && widths[i] > 0 ? heading : "");
        cells[i].style = ET_STYLE_BOLD;
    }
    widen(table, cells, widths);
    put_row(page, table, cells, widths);
    for (size_t row = 0; row < table->row_count; row++) {
        fill_row(table, row, cells);
        put_row(page, table, cells, widths);
    }
}
