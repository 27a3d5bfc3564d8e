"""A mock of the PIN commands of PIV, OpenPGP or a UICC: pin_card.py PORT KIND.

The PIN is 123456 and the PUK 12345678. The file `tries` has what is left of each.
"""
import sys

import vpcd_link

KINDS = {  # application, VERIFY's P2, the other commands' P2, padded size in digits, PUK tries
    "piv": ("09A00000030800001000", "80", "80", 16, 3),
    "openpgp": ("06D27600012401", "82", "81", 0, 3),
    "uicc": (None, "01", "01", 16, 10),
}
application, verify_p2, other_p2, padded, puk_tries = KINDS[sys.argv[2]]


class Secret:
    def __init__(self, text, tries):
        self.value = text.encode().hex().ljust(padded, "F")
        self.tries = self.left = tries

    def compare(self, value):
        if self.left == 0:
            return "6983"
        self.left = self.tries if value == self.value else self.left - 1
        return "9000" if value == self.value else f"63C{self.left:X}"


pin, puk = Secret("123456", 3), Secret("12345678", puk_tries)
session = set()


def replace_pin(secret, data):
    if padded and len(data) != 2 * padded:
        return "6700"
    old, new = data[: len(secret.value)], data[len(secret.value) :]
    sw = secret.compare(old)
    if sw == "9000":
        pin.value, pin.left = new, pin.tries
    return sw


def run(command):
    header, data = command[:8], command[10:]
    if application and command == f"00A40400{application}00":
        session.add("selected")
        return "9000"
    if application and "selected" not in session:
        return "6D00"
    if header == "00CA00C4" and not padded:
        return f"007F7F7F{pin.left:02X}{puk.left:02X}039000"
    if header == f"002000{verify_p2}" and not data:
        return "9000" if "verified" in session else f"63C{pin.left:X}"
    if header == f"002000{verify_p2}":
        sw = pin.compare(data)
        (session.add if sw == "9000" else session.discard)("verified")
        return sw
    if header == f"002400{other_p2}":
        return replace_pin(pin, data)
    return replace_pin(puk, data) if header == f"002C00{other_p2}" else "6D00"


def answer(command):
    reply = run(command)
    with open("tries", "w") as state:
        print(pin.left, puk.left, file=state)
    return reply


vpcd_link.serve(int(sys.argv[1]), "3B800181", answer, session.clear)
