#include "eifeltrace/plot/page.h"

#include "draw.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

/* The stream's owner reports a failure: it knows the file's name, and cairo would lose the cause.
 */
static cairo_status_t write_bytes(void *stream, const unsigned char *bytes, unsigned int count)
{
    (void)fwrite(bytes, 1, count, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *create_surface(const et_figure *figure, const et_page_setup *page,
                                       FILE *stream)
{
    cairo_surface_t *surface = NULL;
    if (page->format == ET_IMAGE_SVG) {
        surface =
            cairo_svg_surface_create_for_stream(write_bytes, stream, page->width, page->height);
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    } else if (page->format == ET_IMAGE_PDF) {
        surface =
            cairo_pdf_surface_create_for_stream(write_bytes, stream, page->width, page->height);
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, figure->title.text);
        /* Newer versions of cairo would write the present time. */
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE,
                                       "1970-01-01T00:00:00Z");
    } else {
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, page->width, page->height);
    }
    return surface;
}

static cairo_status_t paint(cairo_surface_t *surface, const et_figure *figure,
                            const et_page_setup *page)
{
    cairo_t *cr = cairo_create(surface);
    cairo_status_t status = CAIRO_STATUS_NO_MEMORY;
    et_layout layout;
    if (et_layout_init(&layout, figure, page, et_draw_begin(cr, page))) {
        et_draw(cr, figure, &layout);
        status = cairo_status(cr);
    }
    et_layout_free(&layout);
    cairo_destroy(cr);
    return status;
}

bool et_figure_write(const et_figure *figure, const et_page_setup *page, FILE *stream,
                     et_error *error)
{
    if (figure->is_out_of_memory)
        return et_fail_memory(error);
    cairo_surface_t *surface = create_surface(figure, page, stream);
    cairo_status_t status = paint(surface, figure, page);
    if (status == CAIRO_STATUS_SUCCESS && page->format == ET_IMAGE_PNG)
        status = cairo_surface_write_to_png_stream(surface, write_bytes, stream);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status == CAIRO_STATUS_SUCCESS ||
           et_fail(error, "cannot draw the plot: %s", cairo_status_to_string(status));
}
