#include "eifeltrace/plot/page.h"

#include "draw.h"
#include "points.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <stdlib.h>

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
    if (page->format == ET_IMAGE_PNG)
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)lround(page->width),
                                          (int)lround(page->height));
    double pixel = page->is_physical ? 72.0 / ET_PAGE_DPI : 1;
    et_point size = {page->width * pixel, page->height * pixel};
    cairo_surface_t *surface = NULL;
    if (page->format == ET_IMAGE_SVG) {
        surface = cairo_svg_surface_create_for_stream(write_bytes, stream, size.x, size.y);
        cairo_svg_surface_set_document_unit(surface, page->is_physical ? CAIRO_SVG_UNIT_PT
                                                                       : CAIRO_SVG_UNIT_PX);
    } else {
        surface = cairo_pdf_surface_create_for_stream(write_bytes, stream, size.x, size.y);
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE,
                                       page->is_bare ? "" : figure->title.text);
        /* Newer versions of cairo would write the present time. */
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE,
                                       "1970-01-01T00:00:00Z");
    }
    cairo_surface_set_device_scale(surface, pixel, pixel);
    return surface;
}

static bool check(cairo_status_t status, et_error *error)
{
    return status == CAIRO_STATUS_SUCCESS ||
           et_fail(error, "cannot draw the plot: %s", cairo_status_to_string(status));
}

static bool paint(cairo_surface_t *surface, const et_figure *figure, const et_page_setup *page,
                  et_error *error)
{
    cairo_t *cr = cairo_create(surface);
    et_layout layout;
    bool ok = et_layout_init(&layout, figure, page, et_draw_begin(cr, page));
    if (ok) {
        et_draw(cr, figure, &layout);
        ok = check(cairo_status(cr), error);
    } else if (layout.is_too_small) {
        et_fail(error, "the plot does not fit the page; give a larger --size, or fewer --panels");
    } else {
        et_fail_memory(error);
    }
    et_layout_free(&layout);
    cairo_destroy(cr);
    return ok;
}

static bool is_whole(const et_figure *figure)
{
    for (size_t i = 0; i < figure->strip_count; i++)
        if (figure->strips[i]->is_out_of_memory)
            return false;
    return !figure->is_out_of_memory;
}

bool et_figure_write(const et_figure *figure, const et_page_setup *page, FILE *stream,
                     et_error *error)
{
    if (!is_whole(figure))
        return et_fail_memory(error);
    if (page->format == ET_IMAGE_CSV) {
        et_write_points(figure, stream);
        return true;
    }
    cairo_surface_t *surface = create_surface(figure, page, stream);
    bool ok = paint(surface, figure, page, error) &&
              (page->format != ET_IMAGE_PNG ||
               check(cairo_surface_write_to_png_stream(surface, write_bytes, stream), error));
    cairo_surface_finish(surface);
    ok = ok && check(cairo_surface_status(surface), error);
    cairo_surface_destroy(surface);
    return ok;
}

char *et_figure_render(const et_figure *figure, const et_page_setup *page, size_t *size,
                       et_error *error)
{
    char *bytes = NULL;
    FILE *stream = open_memstream(&bytes, size);
    if (stream == NULL) {
        et_fail_memory(error);
        return NULL;
    }
    bool ok = et_figure_write(figure, page, stream, error);
    bool is_stored = !ferror(stream);
    is_stored = fclose(stream) == 0 && is_stored;
    if (ok && (is_stored || et_fail_memory(error)))
        return bytes;
    free(bytes);
    return NULL;
}
