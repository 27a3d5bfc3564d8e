#!/usr/bin/env bash
# The card's RSA against the openssl command, with a new key of each size.
# covers: CON-15
# shellcheck source=../../harness/tests/lib.sh
source "$(dirname "$0")/../../harness/tests/lib.sh"

hex_of() { od -An -v -tx1 "$@" | tr -d ' \n' | tr a-f A-F; }

# tlv TAG HEX
tlv() { printf '%s82%04X%s' "$1" $((${#2} / 2)) "$2"; }

# apdu HEADER HEX
apdu() { printf '%s00%04X%s0000\n' "$1" $((${#2} / 2)) "$2"; }

# number N BYTES: the key's Nth number in PKCS#1's order, padded.
number() {
    local digits
    digits=$(openssl asn1parse -in key.pem | sed -n 's/.*INTEGER *://p' | sed -n "$1p")
    printf '%*s' $(($2 * 2)) "$digits" | tr ' ' 0
}

open_class() {
    echo 00A4040C10 43555020434F4E5441494E4552303031
    echo 804601000F 61034F01AA 570826123456FFFFFFFF
}

# insert_key NUMBER ATTRIBUTE KEY
insert_key() {
    apdu 80408000 "$(tlv 7A "5102AA$1$(tlv 52 "$2")53020000$(tlv 7B "$(tlv 55 "0000$3")")")"
}

check_size() {
    local bytes=$(($1 / 8)) half=$(($1 / 16)) size signature hash
    size=$(printf '%02X' $((bytes / 8)))
    openssl genrsa -traditional -out key.pem "$1" 2>/dev/null
    printf 'pay %s points' "$1" >message
    signature=$(openssl dgst -sha256 -sign key.pem message | hex_of)
    hash=$(openssl dgst -sha256 -binary message | hex_of)

    {
        open_class
        insert_key 01 "900B$size" "$(for n in 5 6 7 8 9; do number $n $half; done)"
        insert_key 02 "A00A$size" "$(number 2 $bytes)$(number 3 4)"
        apdu 80428700 "5102AA01$(tlv 5B "$(hex_of message)")"
        apdu 80428500 5102AA01
        apdu 80428700 "5102AA02$(tlv 57 "$hash")"
        apdu 80428600 "5102AA02$(tlv 57 "$signature")"
        apdu 80428700 "5102AA02$(tlv 5B 00)"
        apdu 80428600 "5102AA02$(tlv 57 "$signature")"
    } >commands
    expect_exit 0 "$CARDPROOF" apdu <commands
    expect_equal "$(xargs <out)" "9000 9000 9000 9000 9000 ${signature}9000 9000 9000 9000 9302"
}

# Such a signature would be right modulo one prime only, which gives that prime away.
test_a_key_with_one_wrong_number_signs_nothing() {
    local key at digit
    openssl genrsa -traditional -out key.pem 1024 2>/dev/null
    key=$(for n in 5 6 7 8 9; do number $n 64; done)
    for at in 100 228 356 484 612; do
        digit=$(printf %X $((0x${key:at:1} ^ 1)))
        {
            open_class
            insert_key 01 900B10 "${key:0:at}$digit${key:at+1}"
            apdu 80428700 5102AA015B00
            apdu 80428500 5102AA01
        } >commands
        expect_exit 0 "$CARDPROOF" apdu <commands
        expect_equal "$(xargs <out)" '9000 9000 9000 9000 6985'
    done
}

test_1024_bits() { check_size 1024; }
test_1088_bits_whose_primes_end_inside_a_machine_word() { check_size 1088; }
test_2048_bits() { check_size 2048; }

run_tests
