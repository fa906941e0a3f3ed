package dev.larder.spark.internal.source;

import dev.larder.spark.internal.shim.Reflection;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.jspecify.annotations.Nullable;

/**
 * The source's answer to one request for a file's status. What Hadoop has added since 3.1 is called
 * by name, because Spark may run on a cluster's own, older client.
 *
 * @param fs the file system that holds the file, behind any mount table
 * @param object the status of an object that has an entity tag, and otherwise null
 */
record SourceStatus(FileSystem fs, Path path, SourceVersion version, @Nullable FileStatus object) {
  private static final int MAX_MOUNTS = 4;
  private static final int HDFS_SEEK_BYTES = 64 << 10;
  private static final int STORE_SEEK_BYTES = 2 << 20;

  /** Whether a file system has its own access check. Hadoop's default guesses from mode bits. */
  private static final ClassValue<Boolean> CHECKS_ACCESS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          try {
            Class<?> owner =
                type.getMethod("access", Path.class, FsAction.class).getDeclaringClass();
            return owner != FileSystem.class && owner != FilterFileSystem.class;
          } catch (NoSuchMethodException e) {
            return false;
          }
        }
      };

  /**
   * Asks the source, which does not yet prove that the caller may read the file.
   *
   * @throws UncacheableException if the file must be left to Spark
   */
  static SourceStatus of(FileSystem fs, Path path) throws IOException {
    FileSystem holder = fs;
    Path held = path;
    for (int mounts = 0; holder instanceof ViewFileSystem; mounts++) {
      if (mounts == MAX_MOUNTS) {
        throw new UncacheableException("it is behind more than " + MAX_MOUNTS + " mount tables");
      }
      Path target = holder.resolvePath(held);
      // Under an overloaded scheme, the target's own name leads back to the mount table.
      holder =
          Reflection.isA(holder, "org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme")
              ? (FileSystem) Reflection.call(holder, "getRawFileSystem", held, holder.getConf())
              : target.getFileSystem(holder.getConf());
      held = target;
    }
    java.nio.file.Path local = LocalFiles.isPlain(holder) ? LocalFiles.fileOf(holder, held) : null;
    if (local != null) {
      try {
        return new SourceStatus(holder, held, LocalFiles.versionOf(local), null);
      } catch (FileSystemException e) {
        // The file system is asked below, and reports the fault in Hadoop's terms.
      }
    }
    CustomerKeys.requireNone(holder, held);
    return of(holder, held, holder.getFileStatus(held));
  }

  /** Reads a status that the source has just given. */
  static SourceStatus of(FileSystem fs, Path path, FileStatus status) throws IOException {
    // S3A calls every object encrypted, since S3 encrypts all of them at rest.
    if (status.isEncrypted() && !ObjectStores.isS3a(fs)) {
      throw new UncacheableException("it is encrypted");
    }
    long length = status.getLen();
    long modified = status.getModificationTime();
    String tag = ObjectStores.entityTagOf(status);
    if (tag != null) {
      return new SourceStatus(
          fs,
          path,
          new SourceVersion(length, SourceVersion.wholeSeconds(modified), tag, STORE_SEEK_BYTES),
          status);
    }
    SourceVersion version;
    java.nio.file.Path file = LocalFiles.fileOf(fs, path);
    if (file != null && Files.exists(file)) {
      SourceVersion inode = LocalFiles.versionOf(file);
      if (inode.length() != length) {
        throw UncacheableException.temporary("it is being written");
      }
      version = new SourceVersion(length, modified, inode.identity(), 0);
    } else if (status instanceof HdfsFileStatus hdfs) {
      version =
          new SourceVersion(length, modified, Long.toString(hdfs.getFileId()), HDFS_SEEK_BYTES);
    } else {
      version = new SourceVersion(length, modified, "", STORE_SEEK_BYTES);
    }
    return new SourceStatus(fs, path, version, null);
  }

  /**
   * Proves that the caller may read the file, with the fewest requests that do. HDFS is asked to
   * open it, so that a hit stands in the audit log as a read does.
   *
   * @return the stream that it opened for the proof, if any, which the caller closes
   */
  @Nullable FSDataInputStream proveAccess() throws IOException {
    // A local file was opened for its version. S3 authorises a look at an object as a read, and
    // S3A's access check would only take a second look.
    if (version.isLocal() || ObjectStores.isS3a(fs)) {
      return null;
    } else if (CHECKS_ACCESS.get(fs.getClass()) && !(fs instanceof DistributedFileSystem)) {
      fs.access(path, FsAction.READ);
      return null;
    }
    return object == null ? fs.open(path) : null;
  }

  SourceVersion versionIfReadable() throws IOException {
    FSDataInputStream opened = proveAccess();
    if (opened != null) {
      opened.close();
    }
    return version;
  }
}
