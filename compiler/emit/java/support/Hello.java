package fixrec;

import static fixrec.PeerException.Code.INCOMPATIBLE;
import static fixrec.PeerException.Code.PROTOCOL;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/** What each side sends first: the protocol's name, and its versions in rising order. */
record Hello(String name, List<Offer> offers) {
    record Offer(long version, String fingerprint) {}

    private static final byte[] MAGIC = {(byte) 0x89, 'F', 'X', 'P'};
    private static final int FORMAT = 1;
    private static final int FORMAT_AT = 4;
    private static final int SIZE_AT = 6;
    private static final int HEAD_BYTES = 10;
    /** The head, the name's length and the number of offers. */
    private static final int MIN_BYTES = 14;
    private static final int MAX_BYTES = 65536;
    private static final int OFFER_BYTES = 12;
    private static final int FINGERPRINT_BYTES = 8;
    private static final int SHOWN_OFFERS = 8;
    private static final int SHOWN_LETTERS = 80;

    byte[] encode() {
        int size = MIN_BYTES + name.length() + offers.size() * OFFER_BYTES;
        ByteBuffer out = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
        out.put(MAGIC).putShort((short) FORMAT).putInt(size);
        out.putShort((short) name.length()).put(name.getBytes(US_ASCII));
        out.putShort((short) offers.size());
        for (Offer offer : offers) {
            out.putInt((int) offer.version()).put(HexFormat.of().parseHex(offer.fingerprint()));
        }
        return out.array();
    }

    /**
     * Gives the size of the hello at an index, as far as the bytes that are there tell it. It throws
     * at the first wrong byte, so that a stranger on the connection is not waited for.
     */
    static int sizeAt(ByteBuffer in, int at, int available) throws PeerException {
        for (int i = 0; i < Math.min(available, MAGIC.length); i++) {
            if (in.get(at + i) == MAGIC[i]) continue;
            String start = HexFormat.of().formatHex(take(in.slice(at, available), Math.min(available, HEAD_BYTES)));
            throw new PeerException(
                    PROTOCOL, "expected a fixrec hello from the other side, got bytes that start with " + start);
        }
        int format = available < SIZE_AT ? FORMAT : in.getChar(at + FORMAT_AT);
        if (format != FORMAT) {
            throw new PeerException(
                    INCOMPATIBLE,
                    "the other side's hello has format " + format + ", and this release knows format " + FORMAT);
        }
        if (available < HEAD_BYTES) return HEAD_BYTES;
        long size = Integer.toUnsignedLong(in.getInt(at + SIZE_AT));
        if (size >= MIN_BYTES && size <= MAX_BYTES) return (int) size;
        throw malformed("it claims " + size + " bytes, and may have " + MIN_BYTES + " to " + MAX_BYTES);
    }

    /** Reads a whole hello. It passes over bytes after the offers, which are for later releases. */
    static Hello decode(ByteBuffer whole) throws PeerException {
        ByteBuffer in = whole.order(ByteOrder.LITTLE_ENDIAN).position(HEAD_BYTES);
        int nameLength = in.getChar();
        int countAt = in.position() + nameLength;
        if (MIN_BYTES + nameLength > in.limit()
                || MIN_BYTES + nameLength + in.getChar(countAt) * OFFER_BYTES > in.limit()) {
            throw malformed("its name and offers run past its " + in.limit() + " bytes");
        }
        String name = new String(take(in, nameLength), US_ASCII);
        if (!name.matches("\\w+")) throw malformed("its name is not that of a protocol");
        List<Offer> offers = new ArrayList<>();
        long previous = -1;
        for (int left = in.getChar(); left > 0; left--) {
            long version = Integer.toUnsignedLong(in.getInt());
            if (version <= previous) throw malformed("its versions are not in rising order");
            offers.add(new Offer(version, HexFormat.of().formatHex(take(in, FINGERPRINT_BYTES))));
            previous = version;
        }
        return new Hello(name, offers);
    }

    /** Throws unless the other side offers this side's one version, with the same layout. */
    void checkAgainst(Hello theirs) throws PeerException {
        Offer ours = offers.get(0);
        String reason;
        if (!name.equals(theirs.name)) {
            reason = "speak different protocols";
        } else if (theirs.offers.contains(ours)) {
            return;
        } else if (theirs.offers.stream().anyMatch(offer -> offer.version() == ours.version())) {
            reason = "have different layouts for version " + ours.version();
        } else {
            reason = "have no version in common";
        }
        throw new PeerException(
                INCOMPATIBLE, "the two sides " + reason + ": this side offers " + this + ", and the other " + theirs);
    }

    @Override
    public String toString() {
        int first = Math.max(0, offers.size() - SHOWN_OFFERS);
        StringJoiner versions = new StringJoiner(", ").setEmptyValue("none");
        if (first > 0) versions.add(offers.get(0).version() + ", ...");
        for (Offer offer : offers.subList(first, offers.size())) {
            versions.add(offer.version() + " (" + offer.fingerprint() + ")");
        }
        return name.substring(0, Math.min(name.length(), SHOWN_LETTERS)) + " at version " + versions;
    }

    private static byte[] take(ByteBuffer in, int count) {
        byte[] bytes = new byte[count];
        in.get(bytes);
        return bytes;
    }

    private static PeerException malformed(String reason) {
        return new PeerException(PROTOCOL, "the other side's hello is malformed: " + reason);
    }
}
