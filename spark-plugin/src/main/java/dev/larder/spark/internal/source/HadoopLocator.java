package dev.larder.spark.internal.source;

import dev.larder.internal.entry.SourcePath;
import java.io.IOException;
import java.net.URI;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;

/** Finds files as Spark's own scan does, by their paths and the scan's Hadoop configuration. */
public final class HadoopLocator implements FileLocator {
  private final Configuration conf;
  private final @Nullable SourcePath table;
  private @Nullable URI lastUri;
  private @Nullable FileSystem lastFileSystem;

  public HadoopLocator(Configuration conf, @Nullable SourcePath table) {
    this.conf = conf;
    this.table = table;
  }

  /** Hadoop's own cache of file systems walks the stack to find the user, on every call. */
  @Override
  public FileSystem fileSystemOf(PartitionedFile split, Path path) throws IOException {
    URI uri = path.toUri();
    if (lastFileSystem == null
        || lastUri == null
        || !Objects.equals(uri.getScheme(), lastUri.getScheme())
        || !Objects.equals(uri.getAuthority(), lastUri.getAuthority())) {
      lastFileSystem = path.getFileSystem(conf);
      lastUri = uri;
    }
    return lastFileSystem;
  }

  @Override
  public @Nullable SourcePath table() {
    return table;
  }
}
