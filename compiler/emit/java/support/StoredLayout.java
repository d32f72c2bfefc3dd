package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The layout in a file. It is not interpreted, since the fingerprint selects a generated reader. */
final class StoredLayout {
    /** Only the layout's outermost object has a number of this name. */
    private static final Pattern VERSION = Pattern.compile("\"version\"\\s*:\\s*(\\d{1,18})");

    private StoredLayout() {}

    /** Gives the version of the type that the file holds, once the header is known to agree with it. */
    static <T> RecordType.Version<T> versionIn(Descriptor file, Header header, RecordType<T> type) throws IOException {
        String json = new String(read(file, header), StandardCharsets.ISO_8859_1);
        Matcher stated = VERSION.matcher(json);
        if (!stated.find() || !json.contains('"' + header.fingerprint() + '"')) {
            throw file.corrupt("the layout does not agree with the header");
        }
        long number = Long.parseLong(stated.group(1));
        RecordType.Version<T> version = type.find(header.fingerprint(), number);
        if (version == null) {
            throw file.incompatible("its records have the fingerprint " + header.fingerprint()
                    + ", from version " + number
                    + " of their schema, which no recorded version of " + type.name() + " has");
        }
        Header.require(file, "recordSize", header.recordSize == version.size());
        Header.require(file, "flags", header.hasTails == version.hasTail());
        return version;
    }

    /** Gives the bytes of a sound copy. */
    static byte[] read(Descriptor file, Header header) throws IOException {
        Header.requireSize(file, header.layoutPosition(1) + header.layoutSize);
        for (int copy = 0; copy < 2; copy++) {
            byte[] layout = readCopy(file, header, copy);
            if (layout != null) return layout;
        }
        throw file.corrupt("both copies of the layout are damaged");
    }

    /** Gives null if the copy is damaged. */
    static byte[] readCopy(Descriptor file, Header header, int copy) throws IOException {
        byte[] layout = new byte[header.layoutSize];
        boolean isWhole = file.read(ByteBuffer.wrap(layout), header.layoutPosition(copy));
        return isWhole && Checksum.plain(layout, 0, layout.length) == header.layoutChecksum ? layout : null;
    }
}
