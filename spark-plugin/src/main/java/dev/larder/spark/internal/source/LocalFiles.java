package dev.larder.spark.internal.source;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.jspecify.annotations.Nullable;

/** Finds the version of a file on one of this machine's own mounts, from its inode. */
final class LocalFiles {
  /** A local file's change time moves in ticks, so a second write within a tick would not show. */
  private static final Duration TICK = Duration.ofMillis(20);

  private static final Duration WHOLE_SECONDS_TICK = Duration.ofSeconds(2);

  /** Whether a class of file system takes a file's status from Hadoop's own local one. */
  private static final ClassValue<Boolean> HAS_PLAIN_STATUS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          try {
            Class<?> owner = type.getMethod("getFileStatus", Path.class).getDeclaringClass();
            return owner == FilterFileSystem.class || type == RawLocalFileSystem.class;
          } catch (NoSuchMethodException e) {
            return false;
          }
        }
      };

  private LocalFiles() {}

  /** The file behind a path, or null if the file system is not a local one. */
  static java.nio.file.@Nullable Path fileOf(FileSystem fs, Path path) {
    FileSystem raw = fs;
    while (raw instanceof FilterFileSystem filter && filter.getRawFileSystem() != null) {
      raw = filter.getRawFileSystem();
    }
    return raw instanceof RawLocalFileSystem local
        ? local.pathToFile(Path.getPathWithoutSchemeAndAuthority(path)).toPath()
        : null;
  }

  /** Whether the file system's status of a file would only repeat what the inode says. */
  static boolean isPlain(FileSystem fs) {
    return HAS_PLAIN_STATUS.get(fs.getClass())
        && (!(fs instanceof FilterFileSystem filter)
            || (filter.getRawFileSystem() != null && isPlain(filter.getRawFileSystem())));
  }

  /**
   * Checks that the file may be read, and returns its version.
   *
   * @throws UncacheableException if it was changed too recently to be told from its next version
   */
  static SourceVersion versionOf(java.nio.file.Path file) throws IOException {
    // NFS answers a stat from its own cache, and asks the server only when a file is opened.
    FileChannel.open(file).close();
    return inodeOf(file);
  }

  /** The version of a file that has just been opened. */
  static SourceVersion inodeOf(java.nio.file.Path file) throws IOException {
    Map<String, Object> inode =
        Files.readAttributes(file, "unix:dev,ino,ctime,size,lastModifiedTime");
    Instant changed = time(inode, "ctime").toInstant();
    Duration age = Duration.between(changed, Instant.now()).abs();
    boolean isWhole = changed.equals(changed.truncatedTo(ChronoUnit.SECONDS));
    if (age.compareTo(isWhole ? WHOLE_SECONDS_TICK : TICK) < 0) {
      throw UncacheableException.temporary("it was changed a moment ago");
    }
    return new SourceVersion(
        (Long) Objects.requireNonNull(inode.get("size")),
        time(inode, "lastModifiedTime").toMillis(),
        inode.get("dev") + "/" + inode.get("ino") + "/" + changed,
        0);
  }

  private static FileTime time(Map<String, Object> inode, String name) {
    return (FileTime) Objects.requireNonNull(inode.get(name));
  }
}
