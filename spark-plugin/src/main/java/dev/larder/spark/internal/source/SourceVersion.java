package dev.larder.spark.internal.source;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.util.Set;
import org.apache.hadoop.fs.EtagSource;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/**
 * Which version of a file the source holds now. Asking also proves that the caller may read it, so
 * a hit is no more permissive than a read.
 *
 * @param identity the file system's own mark of this content, or empty where it has none
 * @param seekBytes about how many bytes the source delivers in the time of a new request; 0 if it
 *     is local
 */
public record SourceVersion(long length, long modified, String identity, int seekBytes) {
  private static final int MAX_MOUNTS = 4;
  private static final int HDFS_SEEK_BYTES = 64 << 10;
  private static final int STORE_SEEK_BYTES = 2 << 20;

  /**
   * Asks the source for a file's version.
   *
   * @throws UncacheableException if the file must be left to Spark
   * @throws IOException if it is missing, or the caller may not read it
   */
  public static SourceVersion of(FileSystem fs, Path path) throws IOException {
    FileSystem holder = fs;
    Path held = path;
    for (int mounts = 0; holder instanceof ViewFileSystem; mounts++) {
      if (mounts == MAX_MOUNTS) {
        throw new UncacheableException("it is behind more than " + MAX_MOUNTS + " mount tables");
      }
      Path target = holder.resolvePath(held);
      // Under an overloaded scheme, the target's own name leads back to the mount table.
      holder =
          holder instanceof ViewFileSystemOverloadScheme overload
              ? overload.getRawFileSystem(held, holder.getConf())
              : target.getFileSystem(holder.getConf());
      held = target;
    }
    java.nio.file.Path local = LocalFiles.isPlain(holder) ? LocalFiles.fileOf(holder, held) : null;
    if (local != null) {
      try {
        return LocalFiles.versionOf(local);
      } catch (FileSystemException e) {
        // The file system is asked below, and reports the fault in Hadoop's terms.
      }
    }
    return of(holder, held, holder.getFileStatus(held), true);
  }

  /** The version in a status that the source has just given. */
  static SourceVersion of(FileSystem fs, Path path, FileStatus status, boolean provesAccess)
      throws IOException {
    if (status.isEncrypted() && !isPlainS3(fs)) {
      throw new UncacheableException("it is encrypted");
    }
    long length = status.getLen();
    long modified = status.getModificationTime();
    if (status instanceof EtagSource tagged && tagged.getEtag() != null) {
      // An object store authorises a look at an object as a read, unless it has its own check.
      if (provesAccess && checksAccess(fs)) {
        fs.access(path, FsAction.READ);
      }
      return new SourceVersion(length, modified, tagged.getEtag(), STORE_SEEK_BYTES);
    }
    java.nio.file.Path file = LocalFiles.fileOf(fs, path);
    if (file != null && Files.exists(file)) {
      SourceVersion inode = LocalFiles.versionOf(file);
      if (inode.length != length) {
        throw UncacheableException.temporary("it is being written");
      }
      return new SourceVersion(length, modified, inode.identity, 0);
    }
    if (provesAccess && checksAccess(fs)) {
      fs.access(path, FsAction.READ);
    } else if (provesAccess) {
      fs.open(path).close();
    }
    String id = status instanceof HdfsFileStatus hdfs ? Long.toString(hdfs.getFileId()) : "";
    return new SourceVersion(
        length,
        modified,
        id,
        status instanceof HdfsFileStatus ? HDFS_SEEK_BYTES : STORE_SEEK_BYTES);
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

  /**
   * S3A calls every object encrypted, as S3 encrypts all at rest. That counts only where the client
   * has been given a method with keys of the user's own.
   */
  private static boolean isPlainS3(FileSystem fs) {
    try {
      Object method = fs.getClass().getMethod("getS3EncryptionAlgorithm").invoke(fs);
      return Set.of("NONE", "SSE_S3").contains(String.valueOf(method));
    } catch (ReflectiveOperationException anotherFileSystem) {
      return false;
    }
  }

  /** Whether a file system has its own access check. Hadoop's default guesses from mode bits. */
  private static boolean checksAccess(FileSystem fs) {
    try {
      Class<?> owner =
          fs.getClass().getMethod("access", Path.class, FsAction.class).getDeclaringClass();
      return owner != FileSystem.class && owner != FilterFileSystem.class;
    } catch (NoSuchMethodException e) {
      return false;
    }
  }
}
