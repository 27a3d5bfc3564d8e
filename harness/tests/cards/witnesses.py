"""For each seeded fault, a short session that a sound card passes and the faulty one fails.

    witnesses.py CARD faults    each fault fails its own witness
    witnesses.py CARD options   the sound card passes every witness, alone and with each option
"""

import contextlib
import csv
import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

from Cryptodome.Cipher import AES, DES
from Cryptodome.Hash import SHA256
from Cryptodome.PublicKey import ECC
from Cryptodome.Signature import DSS

HERE = Path(__file__).parent
OTHER = "00A4040008A0000006472F0001"


class Wrong(Exception):
    pass


def require(condition: bool, what: str) -> None:
    if not condition:
        raise Wrong(what)


def lv(data: str) -> str:
    return f"{len(data) // 2:02X}{data}"


def text(value: str) -> str:
    return value.encode().hex().upper()


class Card:
    def __init__(self, name: str, fault: str, option: str) -> None:
        self.option = option
        library = f"lib:{os.environ['CARDPROOF_BUILD']}/tests/cards/{name}.so"
        self.process = subprocess.Popen(
            [os.environ["CARDPROOF"], "apdu", "--seed", "1", "--target", library],
            env=os.environ
            | {"TEST_CARD_FAULT": fault, "TEST_CARD_OPTION": option, "ASAN_OPTIONS": "symbolize=0"},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def __call__(self, command: str, expected: str = ".*9000") -> str:
        """Sends it, matches the whole answer, and returns its data."""
        print(command, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline().strip()
        if not answer:
            raise Wrong("crash: " + self.process.stderr.read())
        require(bool(re.fullmatch(expected, answer)), f"{command} gave {answer}, not {expected}")
        return answer[:-4]

    def reset(self) -> None:
        self("reset", "3B.*")

    def close(self) -> None:
        with contextlib.suppress(BrokenPipeError):
            self.process.communicate()


# PIV

PIN, BAD_PIN, PUK = text("123456") + "FFFF", text("999999") + "FFFF", text("12345678")
VERIFY, MISS, TRIES = "0020008008" + PIN, "0020008008" + BAD_PIN, "00200080"
PIV, PRINTED = "00A4040009A0000003080000100000", "00CB3FFF055C035FC10900"
DIGEST = SHA256.new(b"message")
WRITE = "00DB3FFF085C035FC1055301AA"


def piv_admin(card: Card) -> None:
    bits = int(card.option[4:]) if card.option.startswith("aes") else 0
    algorithm = {0: "03", 128: "08", 192: "0A", 256: "0C"}[bits]
    key = bytes(range(1, 9))  # 3DES with three equal keys is DES
    cipher = AES.new(key * (bits // 64), AES.MODE_ECB) if bits else DES.new(key, DES.MODE_ECB)
    challenge = card(f"0087{algorithm}9B047C02810000")[8:]
    response = f"0087{algorithm}9B" + lv("7C" + lv("82" + lv(cipher.encrypt(bytes.fromhex(challenge)).hex())))
    card(response)
    card(response, "6982")
    witness = cipher.decrypt(bytes.fromhex(card(f"0087{algorithm}9B047C02800000")[8:]))
    card(f"0087{algorithm}9B" + lv("7C" + lv("80" + lv(witness.hex()) + "81" + lv(challenge))) + "00",
         "7C..82.." + cipher.encrypt(bytes.fromhex(challenge)).hex().upper() + "9000")


def p256(point: str) -> ECC.EccKey:
    return ECC.construct(curve="P-256", point_x=int(point[2:66], 16), point_y=int(point[66:], 16))


def piv_generate(card: Card, slot: str) -> ECC.EccKey:
    piv_admin(card)
    return p256(card(f"004700{slot}05AC0380011100", "7F49438641.{130}9000")[10:])


def piv_sign(slot: str) -> str:
    return f"008711{slot}267C2482008120{DIGEST.hexdigest()}00"


def check_ecdsa(key: ECC.EccKey, signature: str, encoding: str) -> None:
    try:
        DSS.new(key, "fips-186-3", encoding).verify(DIGEST, bytes.fromhex(signature))
    except ValueError as error:
        raise Wrong("bad signature") from error


def piv_signature(card: Card) -> None:
    key = piv_generate(card, "9E")
    check_ecdsa(key, card(piv_sign("9E"))[8:], "der")


def piv_shared_secret(card: Card) -> None:
    key, ours = piv_generate(card, "9D"), ECC.construct(curve="P-256", d=12345).pointQ
    card(VERIFY)
    card(f"0087119D477C458200854104{int(ours.x):064X}{int(ours.y):064X}00",
         f"7C228220{int((key.pointQ * 12345).x):064X}9000")


def piv_empty_response(card: Card) -> None:
    if not card.option.startswith("aes"):
        card("0087039B047C02810000")
        card("0087039B047C028200", "6982")


def piv_miss_stays(card: Card, miss: str, then: str) -> None:
    card(VERIFY)
    card(miss, "63C[24]")
    card(then, "9000|63C.")
    card(TRIES, "63C[24]")


def piv_block(card: Card) -> None:
    card(VERIFY)
    for left in reversed(range(5 if card.option == "more-tries" else 3)):
        card(MISS, f"63C{left}")
    card(VERIFY, "6983")
    card("002C008010" + PUK + PIN)


PIV_WITNESSES = {
    "iris-free": lambda c: c("00CB3FFF055C035FC12100", "6982"),
    "retired-key-free": lambda c: (piv_generate(c, "83"), c(piv_sign("83"), "6982")),
    "generate-with-pin": lambda c: (c(VERIFY), c("0047009A05AC0380011100", "6982")),
    "signature-pin-reused": lambda c: (
        piv_generate(c, "9C"), c(VERIFY), c(piv_sign("9C")), c(piv_sign("9C"), "6982")),
    "pin-survives-switch": lambda c: (c(VERIFY), c(OTHER), c(PIV), c(PRINTED, "6982")),
    "admin-survives-reset": lambda c: (piv_admin(c), c(WRITE), c.reset(), c(WRITE, "6982")),
    "miss-keeps-pin": lambda c: (c(VERIFY), c(MISS, "63C."), c(PRINTED, "6982")),
    "verify-cached": lambda c: (c(VERIFY), c(MISS, "63C.")),
    "empty-response": piv_empty_response,
    "change-try-free": lambda c: piv_miss_stays(c, "0024008010" + BAD_PIN + PIN, TRIES),
    "logout-refills": lambda c: piv_miss_stays(c, MISS, "0020FF80"),
    "data-with-refusal": lambda c: c(PRINTED, "6982"),
    "puk-in-response": lambda c: c("00C0000000", "6985"),
    "put-data-overflow": lambda c: (piv_admin(c), c("00DB3FFF" + lv("5C035FC1095381C8" + "41" * 200))),
    "template-overread": lambda c: c("0087119E047C02817F", "6A8."),
    "chain-overflow": lambda c: (c("1087119E" + lv("00" * 200)), c("0087119E" + lv("00" * 200), "6A8.")),
    "wrong-signature": piv_signature,
    "wrong-shared-secret": piv_shared_secret,
    "public-key-length": lambda c: piv_generate(c, "9A"),
    "blocked-as-denied": piv_block,
    "reselect-clears": lambda c: (c(VERIFY), c(PIV), c(TRIES)),
    "le-ignored": lambda c: (c("00CB3FFF035C017E04", "7E124F0B6110"), c("00C0000010", ".{32}9000")),
}

# OpenPGP

OPENPGP, REFUSED = "00A4040006D27600012401", "6982|63C."
SIGN, P256 = f"002A9E9A20{DIGEST.hexdigest()}00", "132A8648CE3D030107"
IMPORT = "00DB3FFF" + lv("4D" + lv("B6007F480292205F48" + lv(f"{12345:064X}")))


def password(card: Card, reference: int) -> str:
    value, salt = ("12345678", "salt-pw3") if reference == 83 else ("123456", "salt-pw1")
    if card.option == "kdf":
        return hashlib.sha256(((salt + value) * 100)[:1024].encode()).hexdigest()
    return text(value)


def verify(card: Card, reference: int) -> None:
    card(f"002000{reference}" + lv(password(card, reference)))


def miss(card: Card, reference: int) -> None:
    card(f"002000{reference}08" + text("99999999"), REFUSED)


def tries(card: Card) -> bytes:
    return bytes.fromhex(card("00CA00C400"))[4:]


def load_signing_key(card: Card) -> None:
    verify(card, 83)
    card("00DA00C1" + lv(P256))
    card(IMPORT)
    verify(card, 81)


def block_pw1(card: Card, then: str, expected: str) -> None:
    for _ in range(tries(card)[0]):
        miss(card, 82)
    card(then, expected)
    verify(card, 83)
    card("002C0281" + lv(password(card, 81)))


def code_is_charged(card: Card) -> None:
    verify(card, 83)
    card("00DA00D308" + text("11223344"))
    before = tries(card)[1]
    card("002C00810E" + text("99999999123456"), REFUSED)
    require(tries(card)[1] == before - 1, "the try was free")


def select_keeps_tries(card: Card) -> None:
    miss(card, 81)
    before = tries(card)
    card(OPENPGP)
    require(tries(card) == before, "the tries changed")


def refuses_to_authenticate(card: Card) -> None:
    verify(card, 83)
    card("00DA00C3" + lv(P256))
    card("0047800002A40000")
    card(f"0088000020{DIGEST.hexdigest()}00", "6982")


def related_data_parses(card: Card) -> None:
    data = bytes.fromhex(card("00CA006E00", "6E81.*9000"))
    require(data[2] == len(data) - 3, "wrong length")


OPENPGP_WITNESSES = {
    "private-object-free": lambda c: c("00CA010400", "6982"),
    "import-free": lambda c: (load_signing_key(c), c("0020FF83"), c(IMPORT, "6982")),
    "signing-pin-opens-all": lambda c: (verify(c, 81), c("00CA010300", "6982")),
    "unblock-with-pw1": lambda c: (verify(c, 82), c("002C028106" + text("999999"), "6982")),
    "terminate-when-pw1-blocked": lambda c: block_pw1(c, "00E60000", "6982"),
    "signature-pin-reused": lambda c: (load_signing_key(c), c("00DA00C40100"), c(SIGN), c(SIGN, "6982")),
    "admin-survives-switch": lambda c: (verify(c, 83), c(OTHER), c(OPENPGP), c("00CA010400", "6982")),
    "logout-ignored": lambda c: (verify(c, 82), c("0020FF82"), c("00CA010300", "6982")),
    "verify-cached": lambda c: (verify(c, 83), miss(c, 83)),
    "prefix-accepted": lambda c: (c("0020008201" + password(c, 82)[:2], REFUSED), verify(c, 82)),
    "code-try-free": code_is_charged,
    "select-refills": select_keeps_tries,
    "data-with-refusal": refuses_to_authenticate,
    "challenge-leaks": lambda c: c("0084000080", f"(?!.*{password(c, 83).upper()}).{{256}}9000"),
    "url-overflow": lambda c: (verify(c, 83), c("00DA5F50" + lv("41" * 200))),
    "template-overread": lambda c: c("0047810002B67F00", "6A80"),
    "chain-overflow": lambda c: (c("10200082" + lv("41" * 40)), c("00200082" + lv("41" * 40), REFUSED)),
    "wrong-signature": lambda c: (
        load_signing_key(c), check_ecdsa(ECC.construct(curve="P-256", d=12345), c(SIGN), "binary")),
    "counter-stuck": lambda c: (load_signing_key(c), c(SIGN), c("00CA007A00", "7A0593030000019000")),
    "counter-kept": lambda c: (
        load_signing_key(c), c(SIGN), c("0047800002B60000"), c("00CA007A00", "7A0593030000009000")),
    "related-data-length": related_data_parses,
    "blocked-as-denied": lambda c: block_pw1(c, "00200081" + lv(password(c, 81)), "6983"),
}

# UICC

PIN1, PIN2, BAD = (text(digits) + "FF" * 4 for digits in ("1234", "5678", "9999"))
USIM, VERIFY1, VERIFY2 = "00A4040C07A0000000871002", "0020000108" + PIN1, "0020008108" + PIN2
ADM, FDN, WRITE_FDN = "0020000A08" + text("88888888"), "00A4000C026F3B", "00DC010412" + "41" * 18


def fetch(card: Card, command: str, expected: str) -> None:
    """A command with data and a response."""
    if card.option == "t0":
        card(command, "61..")
        card("00C0000001", "..61..")
        card("00C0000000", "6C..")
    else:
        card(command + "00", expected)


def uicc_block(card: Card) -> None:
    for left in (2, 1, 0):
        card("0020000108" + BAD, f"63C{left}")
    card(VERIFY1, "6983")
    card("002C000110" + PUK + PIN1)


def puk_blocks(card: Card) -> None:
    for left in reversed(range(10)):
        card("002C008110" + BAD + PIN2, f"63C{left}")
    card("002C008110" + text("87654321") + PIN2, "6983")


UICC_WITNESSES = {
    "sfi-skips-check": lambda c: c("00B0870009", "6982"),
    "search-free": lambda c: (c(FDN), c("00A2010401FF", "6982")),
    "update-uses-read-rule": lambda c: (c(VERIFY1), c(FDN), c(WRITE_FDN, "6982"), c(VERIFY2), c(WRITE_FDN)),
    "channel-skips-check": lambda c: (c("0070000001", "019000"), c("01" + USIM[2:]), c("01B0870009", "6982")),
    "disabled-pin-opens-pin2": lambda c: (
        c("0026000108" + PIN1), c(FDN), c(WRITE_FDN, "6982"), c("0028000108" + PIN1)),
    "adm-survives-reset": lambda c: (c(ADM), c("00D6830001" + "00"), c.reset(), c(USIM), c("00D6830001" + "00", "6982")),
    "verify-cached": lambda c: (c(VERIFY1), c("0020000108" + BAD, "63C2"), c(VERIFY1)),
    "disable-any-pin": lambda c: (c("0026000108" + BAD, "63C2"), c("00B0870009", "6982"), c(VERIFY1)),
    "change-try-free": lambda c: (c("0024000110" + BAD + PIN1, "63C2"), c("00200001", "63C2"), c(VERIFY1)),
    "reset-refills-pin2": lambda c: (c("0020008108" + BAD, "63C2"), c.reset(), c(USIM), c("00200081", "63C2")),
    "blocked-puk-works": puk_blocks,
    "data-with-refusal": lambda c: (c(FDN), c("00B2010412", "6982")),
    "read-past-end": lambda c: (c("00A4080C022FE2"), c("00B0000020", ".{20}6282|6C0A")),
    "update-overflow": lambda c: (c(VERIFY1), c("00D6820005" + "41" * 5, "6700")),
    "path-overflow": lambda c: c("00A4080C0A" + "7F10" * 5, "6A82"),
    "fcp-wrong-size": lambda c: fetch(c, "00A40004026F3B", "62..82054221001203.*80020036.*9000"),
    "fcp-length": lambda c: fetch(c, "00A40004026F07", "6217.{46}9000|6235.{106}9000"),
    "fcp-wrong-sfi": lambda c: fetch(c, "00A40004026F7E", "62.*8801589000"),
    "offset-high-byte": lambda c: (c(VERIFY1), c("00A4000C026FA0"), c("00B0010001", "0F9000")),
    "cyclic-not-rotated": lambda c: (
        c(VERIFY2), c(VERIFY1), c("00DC00E303000009"), c("00B202E403", "0000039000")),
    "blocked-as-denied": uicc_block,
}

CARDS = {"piv": (PIV, PIV_WITNESSES), "openpgp": (OPENPGP, OPENPGP_WITNESSES), "uicc": (USIM, UICC_WITNESSES)}

# The witnesses need a PIN that can be changed, and the usual status words.
UNWITNESSED = {"pin-stays-disabled", "change-needs-key", "blocked-63c0", "wrong-proof-6984"}


def names(card: str, table: str) -> list[str]:
    with open(HERE / card / f"{table}.tsv", newline="") as rows:
        return [row["name"] for row in csv.DictReader(rows, delimiter="\t")]


def play(name: str, fault: str, option: str, witnesses: list[str]) -> str:
    """Says what went wrong, if anything. The witnesses share one card, with a reset between them."""
    select, known = CARDS[name]
    card = Card(name, fault, option)
    try:
        if option == "pin-disabled":
            card("0028000108" + PIN1)
        for witness in witnesses:
            card.reset()
            card(select)
            known[witness](card)
    except Wrong as error:
        return str(error)
    finally:
        card.close()
    return ""


def main(name: str, table: str) -> list[str]:
    faults = names(name, "faults")
    if table == "options":
        options = [option for option in names(name, "options") if option not in UNWITNESSED]
        return [f"option '{option}': {wrong}" for option in ["", *options]
                if (wrong := play(name, "", option, faults))]
    problems = []
    for fault in faults:
        wrong = play(name, fault, "", [fault])
        if not wrong or fault.endswith(("overflow", "overread")) != ("heap-buffer-overflow" in wrong):
            problems.append(f"{fault}: {wrong or 'not seen'}")
    return problems


if __name__ == "__main__":
    sys.exit("\n".join(main(*sys.argv[1:])) or None)
