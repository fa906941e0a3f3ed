package dev.larder.spark.internal.source;

import dev.larder.internal.entry.SourcePath;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;

/** Says where the files of a task's splits are. It is for one thread. */
public interface FileLocator {
  /** The file system through which the scan's own reader would reach a split's file. */
  FileSystem fileSystemOf(PartitionedFile split, Path path) throws IOException;

  /** The table's folder if its files' own folders may not show it, and otherwise null. */
  @Nullable SourcePath table();
}
