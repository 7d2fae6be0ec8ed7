import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.zip.*;

/** Prints each entry of an archive: its name, a newline and its content. */
public class Dump {
    /** Reads the named file by its directory, or else standard input from front to back. */
    public static void main(String[] args) throws IOException {
        try (var out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16)) {
            if (args.length > 0) {
                var archive = new ZipFile(args[0]);
                for (var entry : Collections.list(archive.entries())) {
                    try (var content = archive.getInputStream(entry)) {
                        dump(entry, content, out);
                    }
                }
            } else {
                var archive = new ZipInputStream(new BufferedInputStream(System.in, 1 << 16));
                for (ZipEntry entry; (entry = archive.getNextEntry()) != null; ) {
                    dump(entry, archive, out);
                }
            }
        }
    }

    static void dump(ZipEntry entry, InputStream content, OutputStream out) throws IOException {
        out.write((entry.getName() + "\n").getBytes(StandardCharsets.UTF_8));
        content.transferTo(out);
    }
}
