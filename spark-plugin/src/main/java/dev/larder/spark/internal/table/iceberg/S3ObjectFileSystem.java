package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.source.ReadOnlyFileSystem;
import dev.larder.spark.internal.source.UncacheableException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Instant;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;

/**
 * Presents one object that Iceberg's S3FileIO reads as a Hadoop file system, since there may be no
 * other for its scheme. Every request is made with the table's own credentials.
 */
final class S3ObjectFileSystem extends ReadOnlyFileSystem {
  private final Object io;
  private final String location;
  private final long length;
  private final Path path;

  /** Takes the location and the length from the manifest. */
  S3ObjectFileSystem(Object io, String location, long length) {
    this.io = io;
    this.location = location;
    this.length = length;
    path = new Path(location);
    setConf(new Configuration(false));
  }

  @Override
  public URI getUri() {
    return getWorkingDirectory().toUri();
  }

  @Override
  public Path getWorkingDirectory() {
    return new Path(path, "/");
  }

  /** Asks the store each time, which is what proves that the user may read the object. */
  @Override
  public FileStatus getFileStatus(Path wanted) throws IOException {
    requireOwn(wanted);
    Object head =
        Reflection.call(Reflection.call(io, "newInputFile", location), "getObjectMetadata");
    // A look at an object does not need the right to use its key, as a read does.
    if (String.valueOf(Reflection.callNullable(head, "serverSideEncryptionAsString"))
        .contains("kms")) {
      throw new UncacheableException("it is encrypted");
    }
    return new Status(
        (Long) Reflection.call(head, "contentLength"),
        ((Instant) Reflection.call(head, "lastModified")).toEpochMilli(),
        path,
        (String) Reflection.call(head, "eTag"));
  }

  @Override
  public FileStatus[] listStatus(Path wanted) throws IOException {
    return new FileStatus[] {getFileStatus(wanted)};
  }

  @Override
  public FSDataInputStream open(Path wanted, int bufferSize) throws IOException {
    requireOwn(wanted);
    Object file = Reflection.call(io, "newInputFile", location, length);
    return new FSDataInputStream(
        new ObjectStream((InputStream) Reflection.call(file, "newStream")));
  }

  private void requireOwn(Path wanted) throws FileNotFoundException {
    if (!wanted.equals(path)) {
      throw new FileNotFoundException(wanted + " is not " + location);
    }
  }

  private static final class Status extends FileStatus {
    private static final long serialVersionUID = 1;

    private final String etag;

    Status(long length, long modified, Path path, String etag) {
      super(length, false, 1, length, modified, path);
      this.etag = etag;
    }

    /** Larder looks for this name, as Hadoop has had an interface for it only since 3.3.2. */
    @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
    public String getEtag() {
      return etag;
    }
  }

  /** Iceberg's stream, whose class Larder cannot name. */
  private static final class ObjectStream extends FSInputStream {
    private final InputStream stream;

    ObjectStream(InputStream stream) {
      this.stream = stream;
    }

    /**
     * Asks for just this range. Only the stream's other reads try again after a lost connection.
     */
    @Override
    public void readFully(long position, byte[] into, int offset, int count) throws IOException {
      try {
        Reflection.callNullable(stream, "readFully", position, into, offset, count);
      } catch (Exception mayPass) {
        seek(position);
        IOUtils.readFully(stream, into, offset, count);
      }
    }

    @Override
    public void seek(long position) {
      Reflection.callNullable(stream, "seek", position);
    }

    @Override
    public long getPos() {
      return (Long) Reflection.call(stream, "getPos");
    }

    @Override
    public boolean seekToNewSource(long target) {
      return false;
    }

    @Override
    public int read() throws IOException {
      return stream.read();
    }

    @Override
    public int read(byte[] into, int offset, int count) throws IOException {
      return stream.read(into, offset, count);
    }

    @Override
    public void close() throws IOException {
      stream.close();
    }
  }
}
