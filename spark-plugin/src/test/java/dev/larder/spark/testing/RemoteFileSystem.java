package dev.larder.spark.testing;

import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.Progressable;

/** Local files under the scheme "remote", with no identity of their own. It records each read. */
public final class RemoteFileSystem extends FileSystem {
  /** One request for bytes. */
  public record Read(String file, long position, int length) {}

  public static final List<Read> READS = new CopyOnWriteArrayList<>();

  /** Folders whose files may be listed but not opened. */
  public static final Set<String> FORBIDDEN = ConcurrentHashMap.newKeySet();

  /** Runs before each read. */
  public static volatile Runnable beforeRead = () -> {};

  /** Is told of each call that changes the store or lists it, before the call and after it. */
  public static volatile Step aroundCall = () -> {};

  /** Runs before each look at a file's status. */
  public static volatile Runnable beforeStatus = () -> {};

  /** How many streams are open for reading. */
  public static final AtomicInteger OPEN_STREAMS = new AtomicInteger();

  /** What may fail. */
  public interface Step {
    void run() throws IOException;
  }

  private final RawLocalFileSystem local = new RawLocalFileSystem();

  public static String uri(java.nio.file.Path path) {
    return "remote://store" + path;
  }

  @Override
  public void initialize(URI name, Configuration conf) throws IOException {
    super.initialize(name, conf);
    setConf(conf);
    local.initialize(URI.create("file:///"), conf);
  }

  @Override
  public String getScheme() {
    return "remote";
  }

  @Override
  public URI getUri() {
    return URI.create("remote://store");
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    if (FORBIDDEN.contains(path.getParent().toUri().getPath())) {
      throw new AccessControlException("Permission denied: " + path);
    }
    FSDataInputStream in = local.open(bare(path), bufferSize);
    AtomicBoolean closed = new AtomicBoolean();
    OPEN_STREAMS.incrementAndGet();
    return new FSDataInputStream(
        new FSInputStream() {
          @Override
          public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
          }

          @Override
          public int read(byte[] into, int offset, int length) throws IOException {
            beforeRead.run();
            long position = in.getPos();
            int count = in.read(into, offset, length);
            READS.add(new Read(path.getName(), position, Math.max(count, 0)));
            return count;
          }

          @Override
          public void seek(long position) throws IOException {
            in.seek(position);
          }

          @Override
          public long getPos() throws IOException {
            return in.getPos();
          }

          @Override
          public boolean seekToNewSource(long position) {
            return false;
          }

          @Override
          public void close() throws IOException {
            in.close();
            OPEN_STREAMS.addAndGet(closed.getAndSet(true) ? 0 : -1);
          }
        });
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    beforeStatus.run();
    return remote(local.getFileStatus(bare(path)));
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    aroundCall.run();
    return Arrays.stream(local.listStatus(bare(path))).map(this::remote).toArray(FileStatus[]::new);
  }

  @Override
  public Path getWorkingDirectory() {
    return new Path("remote://store/");
  }

  @Override
  public void setWorkingDirectory(Path path) {
    throw new UnsupportedOperationException();
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      FsPermission mode,
      boolean overwrite,
      int buffer,
      short copies,
      long block,
      Progressable progress)
      throws IOException {
    aroundCall.run();
    OutputStream file =
        new FilterOutputStream(local.create(bare(path), overwrite)) {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            aroundCall.run();
            out.write(bytes, offset, length);
          }

          @Override
          public void close() throws IOException {
            super.close();
            aroundCall.run();
          }
        };
    return new FSDataOutputStream(new BufferedOutputStream(file, 1 << 16), null);
  }

  @Override
  public FSDataOutputStream append(Path path, int buffer, Progressable progress)
      throws IOException {
    return local.append(bare(path));
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    aroundCall.run();
    return done(local.rename(bare(from), bare(to)));
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    aroundCall.run();
    return done(local.delete(bare(path), recursive));
  }

  @Override
  public boolean mkdirs(Path path, FsPermission mode) throws IOException {
    aroundCall.run();
    return done(local.mkdirs(bare(path)));
  }

  private static boolean done(boolean result) throws IOException {
    aroundCall.run();
    return result;
  }

  private FileStatus remote(FileStatus status) {
    Path path = new Path("remote", "store", status.getPath().toUri().getPath());
    return new FileStatus(
        status.getLen(), status.isDirectory(), 1, 1 << 27, status.getModificationTime(), path);
  }

  private static Path bare(Path path) {
    return Path.getPathWithoutSchemeAndAuthority(path);
  }
}
