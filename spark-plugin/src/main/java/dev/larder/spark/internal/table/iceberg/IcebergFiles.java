package dev.larder.spark.internal.table.iceberg;

import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.source.FileLocator;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.source.SourceVersion;
import dev.larder.spark.internal.source.UncacheableException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;

/** Reaches a task's data files and delete files as the scan's FileIO does. It is for one thread. */
final class IcebergFiles implements FileLocator {
  private static final String HADOOP_FILE = IcebergRelease.PACKAGE + "hadoop.HadoopInputFile";
  private static final String S3_FILE = IcebergRelease.PACKAGE + "aws.s3.S3InputFile";

  private final Object io;
  private final @Nullable SourcePath table;
  private final Configuration none = new Configuration(false);

  /** A task asks once for the version of a delete file, which may belong to many of its splits. */
  private final Map<String, String> deleteVersions = new HashMap<>();

  IcebergFiles(Object io, @Nullable SourcePath table) {
    this.io = io;
    this.table = table;
  }

  /**
   * Why a file must be left to Iceberg, going by the way to it, or null. Only these two kinds of
   * file tell whether they have been overwritten. It makes no request.
   */
  @Nullable String whyUncacheable(Object file) {
    return whyNotThrough(inputFile(file));
  }

  private @Nullable String whyNotThrough(Object input) {
    String kind = input.getClass().getName();
    if (kind.equals(S3_FILE)) {
      Object method = Reflection.call(Reflection.call(input, "s3FileIOProperties"), "sseType");
      return Set.of("none", "s3").contains(method.toString().toLowerCase(Locale.ROOT))
          ? null
          : "it is encrypted, since s3.sse.type is " + method;
    }
    return kind.equals(HADOOP_FILE)
        ? null
        : "it is read as a %s, and Larder knows only HadoopFileIO and S3FileIO"
            .formatted(input.getClass().getSimpleName());
  }

  @Override
  public FileSystem fileSystemOf(PartitionedFile split, Path path) throws IOException {
    return fileSystemOf(((FileTask) split).dataFile());
  }

  private FileSystem fileSystemOf(Object file) throws IOException {
    Object input = inputFile(file);
    String whyNot = whyNotThrough(input);
    if (whyNot != null) {
      throw new UncacheableException(whyNot);
    } else if (!Reflection.call(input, "location").equals(FileTask.locationOf(file))) {
      throw new UncacheableException("its FileIO reads it from another location");
    }
    return input.getClass().getName().equals(HADOOP_FILE)
        ? (FileSystem) Reflection.call(input, "getFileSystem")
        : new S3ObjectFileSystem(io, FileTask.locationOf(file), FileTask.sizeOf(file));
  }

  @Override
  public @Nullable SourcePath table() {
    return table;
  }

  /** The Hadoop configuration under which Iceberg reads a file. It must not be changed. */
  Configuration confOf(Object file) {
    Object input = inputFile(file);
    return input.getClass().getName().equals(HADOOP_FILE)
        ? (Configuration) Reflection.call(input, "getConf")
        : none;
  }

  /** Asks the source for the version of a delete file, which proves that the user may read it. */
  String versionOf(Object deleteFile) throws IOException {
    String location = FileTask.locationOf(deleteFile);
    String version = deleteVersions.get(location);
    if (version == null) {
      version = SourceVersion.of(fileSystemOf(deleteFile), new Path(location)).text();
      deleteVersions.put(location, version);
    }
    return version;
  }

  /** One of Iceberg's input files that reads a task's data file through an input of Larder's. */
  static Object routed(FileTask task, SourceInput input, Configuration conf) {
    try {
      FileSystem routing = input.path().getFileSystem(conf);
      routing.setConf(conf);
      return Reflection.call(
          Reflection.classBeside(task.task(), HADOOP_FILE),
          "fromLocation",
          task.location(),
          routing);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object inputFile(Object file) {
    return Reflection.call(io, "newInputFile", FileTask.locationOf(file), FileTask.sizeOf(file));
  }
}
