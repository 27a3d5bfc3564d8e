#include "container/value_operations.h"

#include "core/state.h"
#include "core/tlv.h"

bool is_counter(const struct items *items)
{
    const struct item *item = &items->item[0];

    return items->count == 1 && !tlv_is_template(item->tag) && item->size >= 1 &&
           item->size <= COUNTER_MAX_SIZE;
}

card_sw values_read(struct card *card, const struct request *request)
{
    struct selection selection = selection_start(&card->workspace.items, request->tags);

    for (const struct item *item; (item = selection_next(&selection));) {
        if (!reply_add(card, card->workspace.body + item->offset, item->size))
            return SW_WRONG_LENGTH;
    }
    return SW_OK;
}

static card_sw write_item(struct card *card, const struct request *request, const struct item *item,
                          const uint8_t *value)
{
    return object_write(card, &request->object, (size_t)OBJECT_BODY + item->offset,
                        (struct span){value, item->size});
}

/* A refusal part of the way through aborts the transaction, so all of it changes or none. */
card_sw values_update(struct card *card, const struct request *request)
{
    struct selection selection = selection_start(&card->workspace.items, request->tags);
    struct span rest = request->value;

    for (const struct item *item; (item = selection_next(&selection));) {
        if (item->size > rest.size)
            return SW_WRONG_LENGTH;

        const card_sw sw = write_item(card, request, item, rest.data);
        if (sw != SW_OK)
            return sw;
        rest = span_after(rest, item->size);
    }
    return rest.size == 0 ? SW_OK : SW_WRONG_LENGTH;
}

card_sw counter_change(struct card *card, const struct request *request)
{
    const struct item *item = &card->workspace.items.item[0];
    const struct span amount = request->value;
    const int sign = request->operation == OPERATION_INCREASE ? 1 : -1;
    uint8_t *value = card->workspace.body + item->offset;
    int carry = 0;

    if (amount.size == 0 || amount.size > item->size)
        return SW_WRONG_LENGTH;

    for (size_t place = 1; place <= item->size; place++) {
        const int digit = place <= amount.size ? amount.data[amount.size - place] : 0;
        const int sum = value[item->size - place] + sign * (digit + carry);

        value[item->size - place] = (uint8_t)sum;
        carry = sum < 0 || sum > 0xFF;
    }
    if (carry)
        return SW_CONDITIONS_NOT_SATISFIED;
    return write_item(card, request, item, value);
}
