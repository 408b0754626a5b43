/* Tables and paragraphs of ASCII text, for the reports that people read. */
#ifndef EIFELTRACE_REPORT_LAYOUT_H
#define EIFELTRACE_REPORT_LAYOUT_H

#include "eifeltrace/base/text.h"
#include <stdbool.h>

enum {
    ET_MAX_COLUMNS = 16
};

typedef enum {
    ET_STYLE_PLAIN,
    ET_STYLE_BOLD,
    ET_STYLE_SPURIOUS,
    ET_STYLE_GENUINE,
} et_text_style;

typedef struct {
    FILE *stream;
    bool uses_colour;
    bool is_unwrapped; /* a paragraph is one line, which its reader wraps */
} et_page;

/* Holds until the next call. Does nothing without colour. */
void et_page_style(const et_page *page, et_text_style style);

/* Wraps the text to fit 80 columns, and ends the line. */
void et_page_paragraph(const et_page *page, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same after a label, which may be all blanks. Further lines begin where the label ends. */
void et_page_item(const et_page *page, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same, with a style for the label. */
void et_page_styled_item(const et_page *page, et_text_style style, const char *label,
                         const char *format, ...) __attribute__((format(printf, 4, 5)));

typedef struct {
    char text[160];
    et_text_style style;
} et_cell;

void et_cell_set(et_cell *cell, const char *format, ...) __attribute__((format(printf, 2, 3)));

typedef struct {
    const char *heading; /* NULL in all columns for a table without headings */
    bool is_numeric;     /* aligned to the right */
} et_column;

typedef struct {
    const et_column *columns;
    size_t column_count;
    size_t row_count;
    /* Called twice for each row, with empty cells, so that no row need be kept. */
    void (*fill_row)(const void *context, size_t row, et_cell *cells);
    const void *context;
    int indent;
} et_text_table;

/* Leaves out each row and each column whose cells are all empty. */
void et_page_table(const et_page *page, const et_text_table *table);

#endif
