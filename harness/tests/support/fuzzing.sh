# shellcheck shell=bash
# What the tests of fuzz, replay and minimize share: inputs, and programs with seeded faults.

# stream CARD OPERATION...: an apdu input. An operation is its kind and its first fields, in hex.
stream() {
    local op zeros=00000000000000000000
    printf '#apdu 1\n'
    bytes "$1" 00
    for op in "${@:2}"; do
        op=${op// /}
        bytes "$op${zeros:${#op}}"
    done
}

# raw APDU: the operation that sends it.
raw() {
    local apdu=${1// /}
    printf '000000000000000000%02X%s' $((${#apdu} / 2)) "$apdu"
}

# seed_fault FILE OLD NEW: changes a scratch copy of card/, in the folder `card`.
seed_fault() {
    [[ -d card ]] || cp -r "$ROOT/card" card
    local text
    text=$(<"card/$1")
    [[ $text == *"$2"* ]] || fail "card/$1 no longer has '$2'"
    printf '%s\n' "${text/"$2"/"$3"}" >"card/$1"
    SEEDED+=("$1")
}

# build_faulty [FUZZER...]: makes faulty/ an installation with the seeded faults, and sets FAULTY.
build_faulty() {
    local program files
    mapfile -t files < <(printf '%s\n' "${SEEDED[@]}" | sort -u)
    mkdir -p faulty/bin faulty/libexec/cardproof
    ln -s "$CARDPROOF_BUILD/share" faulty/share
    FAULTY=$PWD/faulty/bin/cardproof
    "$CARDPROOF_BUILD/fuzz/relink" cardproof "$FAULTY" card "${files[@]}"
    for program; do
        "$CARDPROOF_BUILD/fuzz/relink" "${program%-libfuzzer}" "faulty/libexec/cardproof/$program" \
            card "${files[@]}"
    done
}

# SM-2: a bad MAC no longer voids the prefix. No starting card meets this as it is personalised.
seed_kept_prefix() {
    seed_fault container/conditions.c 'challenge->has_prefix = false;' ''
}
