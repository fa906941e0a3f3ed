package dev.larder.spark.internal.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;

/** Rewrites a file in an NFS server's folder, and looks at it through a client's mount. */
public final class GuestNfs {
  private static final FileTime STAMP = FileTime.fromMillis(1_700_000_000_000L);

  private GuestNfs() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path onServer = Path.of(args[0], "data");
    Path onClient = Path.of(args[1], "data");
    write(onServer, "old");
    SourceVersion old = LocalFiles.versionOf(onClient);
    write(onServer, "new");
    System.out.println("a stat is stale: " + LocalFiles.inodeOf(onClient).equals(old));
    System.out.println("the version is stale: " + LocalFiles.versionOf(onClient).equals(old));
  }

  private static void write(Path file, String text) throws IOException, InterruptedException {
    Files.setLastModifiedTime(Files.writeString(file, text), STAMP);
    // A file that has just been changed has no version yet.
    Thread.sleep(200);
  }
}
