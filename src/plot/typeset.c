#include "typeset.h"

#include <string.h>

const et_typeface *et_font_typeface(et_font font)
{
    static const et_typeface typefaces[] = {
        [ET_FONT_TITLE] = {17, 0x111111, true},
        [ET_FONT_HEADING] = {13, 0x222222, true},
        [ET_FONT_BODY] = {13, 0x222222, false},
        [ET_FONT_NOTE] = {13, 0x555555, false},
        [ET_FONT_SMALL] = {ET_LEAST_FONT_SIZE, 0x555555, false},
        [ET_FONT_BADGE] = {ET_LEAST_FONT_SIZE, 0x111111, true},
    };
    return &typefaces[font];
}

double et_font_line_height(et_font font)
{
    return ceil(et_font_typeface(font)->size * 1.3);
}

double et_typeset_width(const et_typesetter *setter, et_font font, const char *text)
{
    return setter->ruler.width(setter->ruler.context, font, text);
}

/* How many bytes of the text fit in `room`, in whole characters. */
static size_t fitting_length(const et_typesetter *setter, et_font font, const char *text,
                             double room)
{
    et_phrase part = et_phrase_of("%s", text);
    size_t length = strlen(part.text);
    while (length > 0 && et_typeset_width(setter, font, part.text) > room) {
        length = et_character_start(part.text, length - 1);
        part.text[length] = '\0';
    }
    return length;
}

et_label et_typeset_label(const et_typesetter *setter, et_font font, const char *text, double room,
                          et_point at, et_label_anchor anchor)
{
    et_label label = {et_phrase_of("%s", text), .font = font};
    if (et_typeset_width(setter, font, text) > room) {
        double rest = room - et_typeset_width(setter, font, "…");
        label.phrase = et_phrase_of("%.*s…", (int)fitting_length(setter, font, text, rest), text);
    }
    double width = et_typeset_width(setter, font, label.phrase.text);
    double height = et_font_line_height(font);
    et_point corner = {at.x - anchor.x * width, at.y - anchor.y * height};
    label.box = (et_box){corner.x, corner.y, corner.x + width, corner.y + height};
    return label;
}

et_label et_label_turn(et_label label)
{
    et_point center = et_box_center(label.box);
    double across = et_box_height(label.box) / 2;
    double along = et_box_width(label.box) / 2;
    label.box = (et_box){center.x - across, center.y - along, center.x + across, center.y + along};
    label.is_turned = true;
    return label;
}

void et_typeset_add(et_typesetter *setter, et_label label)
{
    et_label *slot = ET_ARRAY_PUSH(&setter->labels);
    if (slot == NULL)
        setter->is_out_of_memory = true;
    else
        *slot = label;
}

/* Up to a newline, or the last space that fits; a word longer than the line is split. */
static size_t line_length(const et_typesetter *setter, et_font font, const char *text, double room)
{
    size_t fitting = fitting_length(setter, font, text, room);
    size_t length = fitting;
    if (strcspn(text, "\n") <= fitting)
        return strcspn(text, "\n");
    while (length > 0 && text[length] != '\0' && text[length] != ' ')
        length--;
    return length > 0 ? length : fitting;
}

double et_typeset_paragraph(et_typesetter *setter, et_font font, const char *text, et_point corner,
                            double room, int max_lines)
{
    et_point at = corner;
    for (int line = 1; line <= max_lines && *text != '\0'; line++) {
        size_t length =
            line == max_lines ? strcspn(text, "\n") : line_length(setter, font, text, room);
        et_phrase part = et_phrase_of("%.*s", (int)length, text);
        et_typeset_add(
            setter, et_typeset_label(setter, font, part.text, room, at, (et_label_anchor){0, 0}));
        text += length + strspn(text + length, " \n");
        at.y += et_font_line_height(font);
    }
    return at.y - corner.y;
}
