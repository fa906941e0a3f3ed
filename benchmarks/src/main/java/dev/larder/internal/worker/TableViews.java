package dev.larder.internal.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.job.Job;
import dev.larder.internal.job.Round;
import dev.larder.internal.job.UserError;
import dev.larder.internal.suite.DataFormat;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Makes a job's tables known to Spark, as temporary views that change nothing on disk. */
final class TableViews {
  private final Map<Job.Table, Dataset<Row>> frames = new LinkedHashMap<>();
  private final Set<String> schemes = new HashSet<>();

  private TableViews() {}

  static TableViews register(SparkSession spark, List<Job.Table> tables) {
    TableViews views = new TableViews();
    tables.forEach(table -> views.add(spark, table));
    return views;
  }

  /** The schemes of the tables' file systems. */
  Set<String> schemes() {
    return schemes;
  }

  /**
   * Gives each table with a key a filter that keeps every row. Spark writes the filter's constant
   * into the code that it generates, so it cannot reuse the classes of an earlier round. The files
   * are not listed again.
   */
  void renew(Round round) {
    frames.forEach(
        (table, frame) -> {
          if (table.key() != null) {
            frame
                .where(table.key() + " <> " + round.absentKey())
                .createOrReplaceTempView(table.name());
          }
        });
  }

  private void add(SparkSession spark, Job.Table table) {
    try {
      Path path = new Path(table.location());
      FileSystem fileSystem = path.getFileSystem(spark.sparkContext().hadoopConfiguration());
      DataFormat format = table.format() == null ? detect(fileSystem, path) : table.format();
      // A bracket or a star in the path is part of its name.
      DataFrameReader reader =
          spark.read().format(format.toString()).option("__globPaths__", "false");
      if (table.schema() != null) {
        reader = reader.schema(table.schema());
      }
      Dataset<Row> frame = reader.load(table.location());
      frame.createOrReplaceTempView(table.name());
      frames.put(table, frame);
      schemes.add(fileSystem.getUri().getScheme());
    } catch (UserError e) {
      throw e;
    } catch (Exception e) {
      // Scala throws checked exceptions undeclared.
      e.printStackTrace(System.err);
      throw new UserError(
          "Cannot read "
              + table.location()
              + (table.format() != null && table.format().isTableFormat()
                  ? ". Delete that folder, so that the table is made again."
                  : ". Check that it is a readable Parquet or ORC file, or a folder of them.")
              + " Spark says: "
              + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static DataFormat detect(FileSystem fileSystem, Path path) throws IOException {
    Path file =
        firstDataFile(fileSystem, path)
            .orElseThrow(
                () ->
                    new UserError(
                        path
                            + " holds no data files. Give a Parquet or ORC file, or a folder of"
                            + " them."));
    try (InputStream in = fileSystem.open(file)) {
      String magic = new String(in.readNBytes(4), UTF_8);
      if (magic.equals("PAR1") || magic.equals("PARE")) {
        return DataFormat.PARQUET;
      }
      if (magic.startsWith("ORC")) {
        return DataFormat.ORC;
      }
    }
    throw new UserError(file + " is neither Parquet nor ORC. Give files in one of those formats.");
  }

  private static Optional<Path> firstDataFile(FileSystem fileSystem, Path path) throws IOException {
    FileStatus[] children = fileSystem.listStatus(path);
    Arrays.sort(children);
    for (FileStatus child : children) {
      if (isHidden(child.getPath().getName())) {
        continue;
      }
      Optional<Path> found =
          child.isDirectory()
              ? firstDataFile(fileSystem, child.getPath())
              : Optional.of(child.getPath()).filter(file -> child.getLen() > 0);
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  /** Whether Spark skips this name. A partition's folder may start with an underscore. */
  private static boolean isHidden(String name) {
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }
}
