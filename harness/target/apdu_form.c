#include "target/apdu_form.h"

static size_t read_length(const uint8_t *field, bool extended)
{
    return extended ? (size_t)field[0] << 8 | field[1] : field[0];
}

bool apdu_form_of(const uint8_t *command, size_t size, struct apdu_form *form)
{
    *form = (struct apdu_form){0};
    if (size <= APDU_HEADER_SIZE)
        return size == APDU_HEADER_SIZE;

    const uint8_t *body = command + APDU_HEADER_SIZE;
    const size_t body_size = size - APDU_HEADER_SIZE;
    const bool extended = body_size >= 3 && body[0] == 0;
    const size_t width = extended ? 2 : 1;
    const size_t first_field = extended ? 3 : 1;

    if (body_size == first_field) {
        form->le_size = first_field;
    } else {
        const size_t lc = read_length(body + first_field - width, extended);
        const size_t rest = body_size - first_field;

        if (lc == 0 || (rest != lc && rest != lc + width))
            return false;
        form->data = body + first_field;
        form->data_size = lc;
        form->le_size = rest - lc;
    }
    form->extended = extended;
    if (form->le_size) {
        const size_t le = read_length(command + size - width, extended);

        form->le = le ? le : (size_t)1 << 8 * width;
    }
    return true;
}

bool apdu_is_get_response(const uint8_t *command, size_t size)
{
    struct apdu_form form;

    return apdu_form_of(command, size, &form) && form.data_size == 0 &&
           command[1] == INS_GET_RESPONSE && command[2] == 0 && command[3] == 0;
}

void apdu_add_data(struct buffer *command, const struct buffer *data, bool extended)
{
    const uint8_t lc[] = {0, (uint8_t)(data->size >> 8), (uint8_t)data->size};

    if (extended || data->size > UINT8_MAX)
        buffer_add(command, lc, sizeof lc);
    else if (data->size)
        buffer_add_byte(command, lc[2]);
    buffer_add(command, data->data, data->size);
}
