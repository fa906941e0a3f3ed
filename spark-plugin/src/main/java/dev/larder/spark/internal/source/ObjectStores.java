package dev.larder.spark.internal.source;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.shim.Scala;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.jspecify.annotations.Nullable;

/**
 * What Larder needs to know of Hadoop's clients for object stores. They are called by name, since
 * each is optional, and some of the methods are missing from older releases of Hadoop.
 */
final class ObjectStores {
  private static final Set<String> SCHEMES = Set.of("s3a", "s3", "s3n", "abfs", "abfss", "gs");

  /** The second name is the one that S3A had before Hadoop 3.3.2. */
  private static final List<String> TAG_METHODS = List.of("getEtag", "getETag");

  private ObjectStores() {}

  /** Whether each request to the file system takes tens of milliseconds. */
  static boolean isOne(FileSystem fs) {
    return SCHEMES.contains(Objects.toString(fs.getUri().getScheme(), ""));
  }

  static boolean isS3a(FileSystem fs) {
    return Reflection.isA(fs, "org.apache.hadoop.fs.s3a.S3AFileSystem");
  }

  static @Nullable String entityTagOf(FileStatus status) {
    for (String method : TAG_METHODS) {
      if (Reflection.has(status, method)) {
        return Objects.toString(Reflection.callNullable(status, method), null);
      }
    }
    return null;
  }

  /** Whether a stream from {@link #open} fails rather than give a byte of any other version. */
  static boolean pinsVersion(FileSystem fs) {
    if (!isS3a(fs) || !takesStatus(fs) || !Reflection.has(fs, "getChangeDetectionPolicy")) {
      return false;
    }
    Object policy = Reflection.call(fs, "getChangeDetectionPolicy");
    return Reflection.call(policy, "getSource").toString().equals("ETag")
        && Set.of("Server", "Client").contains(Reflection.call(policy, "getMode").toString());
  }

  /**
   * Opens an object without asking for its status again. Each read then asks for its own range,
   * where by default it would ask for the rest of the object.
   */
  static FSDataInputStream open(FileSystem fs, FileStatus object) throws IOException {
    if (!takesStatus(fs)) {
      return fs.open(object.getPath());
    }
    return await(
        fs.openFile(object.getPath())
            .withFileStatus(object)
            .opt("fs.option.openfile.read.policy", "random")
            .opt("fs.s3a.experimental.input.fadvise", "random")
            .build());
  }

  /** Waits for a request that the client's own time-outs limit, and throws its failure as it is. */
  static <T> T await(Future<T> request) throws IOException {
    try {
      return request.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the source");
    } catch (ExecutionException e) {
      throw Scala.unchecked(Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  /** The method came with Hadoop 3.3. */
  private static boolean takesStatus(FileSystem fs) {
    return Reflection.has(fs, "openFile");
  }
}
