package dev.larder.spark.internal.source;

import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Which version of a file the source holds now. Asking also proves that the caller may read it, so
 * a hit is no more permissive than a read.
 *
 * @param identity the file system's own mark of this content, or empty where it has none
 * @param seekBytes about how many bytes the source delivers in the time of a new request; 0 if it
 *     is local
 */
public record SourceVersion(long length, long modified, String identity, int seekBytes) {
  /**
   * Asks the source for a file's version.
   *
   * @throws UncacheableException if the file must be left to Spark
   * @throws IOException if it is missing, or the caller may not read it
   */
  public static SourceVersion of(FileSystem fs, Path path) throws IOException {
    return SourceStatus.of(fs, path).versionIfReadable();
  }

  /**
   * The time that counts for an object. A look at it gives whole seconds, whereas a listing by some
   * stores, such as MinIO, gives milliseconds.
   */
  public static long wholeSeconds(long millis) {
    return millis - Math.floorMod(millis, 1000L);
  }

  /** Whether reading the file twice costs no more than the page cache. */
  public boolean isLocal() {
    return seekBytes == 0;
  }

  /** The version as an index stores it: without a device's number, which differs between hosts. */
  public String portableText() {
    return length
        + "/"
        + modified
        + "/"
        + (isLocal() ? identity.substring(identity.indexOf('/') + 1) : identity);
  }

  /** The version as a part of a key. */
  public String text() {
    return length + "/" + modified + "/" + identity;
  }
}
