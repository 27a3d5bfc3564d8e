#include "serve/serve.h"

#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "serve/answer.h"
#include "serve/t0.h"
#include "serve/test_port.h"
#include "serve/vpcd.h"

static volatile sig_atomic_t open_link;
static volatile sig_atomic_t stopping;

/* Ends the wait for the next message, and lets a command in hand finish and be saved. */
static void stop(int signal_number)
{
    (void)signal_number;
    stopping = true;
    shutdown(open_link, SHUT_RD);
}

static void stop_on_signals(int link)
{
    const struct sigaction action = {.sa_handler = stop, .sa_flags = SA_RESTART};

    open_link = link;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

/* Leaves `reply` empty for a message that gets none. */
static enum target_status handle(struct target *card, const struct buffer *message,
                                 struct buffer *reply, struct error *error)
{
    buffer_truncate(reply, 0);
    if (message->size != 1)
        return card->ops->transmit(card, message->data, message->size, reply, error);

    switch (message->data[0]) {
    case VPCD_POWER_ON:
        return card->ops->reset(card, TARGET_RESET_COLD, error);
    case VPCD_RESET:
        return card->ops->reset(card, TARGET_RESET_WARM, error);
    case VPCD_GET_ATR: /* also how vpcd polls for the card, so it must change nothing */
        buffer_add(reply, card->atr.data, card->atr.size);
        return TARGET_OK;
    case VPCD_POWER_OFF: /* the power-on that must follow clears the RAM */
        return TARGET_OK;
    default: /* another program's APDU of one byte, whose answer vpcd waits for */
        return answer_with(reply, ANSWER_WRONG_LENGTH);
    }
}

static enum exit_status answer_reader(struct target *card, int link, struct error *error)
{
    struct buffer message = {0};
    struct buffer reply = {0};
    enum target_status status = TARGET_OK;

    while (!stopping && vpcd_receive(link, &message)) {
        status = handle(card, &message, &reply, error);
        if (status != TARGET_OK || (reply.size && !vpcd_send(link, &reply)))
            break;
    }
    buffer_free(&message);
    buffer_free(&reply);
    if (status != TARGET_OK)
        return EXIT_BAD_INPUT; /* the image could not be saved */
    if (stopping)
        return EXIT_PASSED;
    error_set(error, "vpcd closed the connection: pcscd has stopped");
    return EXIT_NO_TARGET;
}

enum exit_status serve(const struct serve_options *options, struct error *error)
{
    struct target *card;
    enum exit_status status = target_open(&options->card, &card, error);

    if (status != EXIT_PASSED)
        return status;
    if (options->test_port)
        card = test_port_around(card, &options->card);
    if (options->t0)
        card = t0_around(card);

    const int link = vpcd_connect(options->port, error);
    status = EXIT_NO_TARGET;
    if (link >= 0) {
        stop_on_signals(link);
        fprintf(stderr, "serving a T=%d card%s to vpcd at 127.0.0.1:%u; Ctrl-C removes it\n",
                !options->t0, options->test_port ? " with the test port" : "", options->port);
        status = answer_reader(card, link, error);
        open_link = -1;
        close(link);
    }
    target_close(card);
    return status;
}
