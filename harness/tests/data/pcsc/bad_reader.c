/* Preloaded between the program and libpcsclite, for what vpcd can't be made to do. A command with
 * INS E0 fails in the reader, and so does any extended one, as in a reader for short APDUs only.
 * Before one with INS E1, a second connection resets the card. */
#include <dlfcn.h>
#include <stddef.h>
#include <winscard.h>

#define INS_MUTE 0xE0
#define INS_RESET_FIRST 0xE1

#define REAL(function) (__extension__(__typeof__(function) *) dlsym(RTLD_NEXT, #function))

/* pcscd lets no second connection near a card that is held exclusively. */
LONG SCardConnect(SCARDCONTEXT hContext, LPCSTR szReader, DWORD dwShareMode,
                  DWORD dwPreferredProtocols, LPSCARDHANDLE phCard, LPDWORD pdwActiveProtocol)
{
    (void)dwShareMode;
    return REAL(SCardConnect)(hContext, szReader, SCARD_SHARE_SHARED, dwPreferredProtocols, phCard,
                              pdwActiveProtocol);
}

LONG SCardReconnect(SCARDHANDLE hCard, DWORD dwShareMode, DWORD dwPreferredProtocols,
                    DWORD dwInitialization, LPDWORD pdwActiveProtocol)
{
    (void)dwShareMode;
    return REAL(SCardReconnect)(hCard, SCARD_SHARE_SHARED, dwPreferredProtocols, dwInitialization,
                                pdwActiveProtocol);
}

static void reset_from_outside(void)
{
    SCARDCONTEXT context = 0;
    SCARDHANDLE card = 0;
    DWORD protocol;

    SCardEstablishContext(SCARD_SCOPE_SYSTEM, NULL, NULL, &context);
    SCardConnect(context, "Virtual PCD 00 00", 0, SCARD_PROTOCOL_ANY, &card, &protocol);
    SCardDisconnect(card, SCARD_RESET_CARD);
    SCardReleaseContext(context);
}

LONG SCardTransmit(SCARDHANDLE hCard, const SCARD_IO_REQUEST *pioSendPci, LPCBYTE pbSendBuffer,
                   DWORD cbSendLength, SCARD_IO_REQUEST *pioRecvPci, LPBYTE pbRecvBuffer,
                   LPDWORD pcbRecvLength)
{
    if (pbSendBuffer[1] == INS_MUTE || (cbSendLength >= 7 && pbSendBuffer[4] == 0))
        return SCARD_E_NOT_TRANSACTED;
    if (pbSendBuffer[1] == INS_RESET_FIRST)
        reset_from_outside();
    return REAL(SCardTransmit)(hCard, pioSendPci, pbSendBuffer, cbSendLength, pioRecvPci,
                               pbRecvBuffer, pcbRecvLength);
}
