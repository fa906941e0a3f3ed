package dev.larder.internal.datagen;

import dev.larder.internal.job.Progress;
import dev.larder.internal.job.Refusal;
import dev.larder.internal.job.UserError;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Suite;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.sql.SparkSession;

/**
 * The generator's process. Its arguments are a suite, a root, a scale, a format, the percentage of
 * rows to delete, and table names.
 */
public final class GeneratorMain {
  private GeneratorMain() {}

  public static void main(String[] args) throws IOException {
    DataSet data =
        new DataSet(
            Suite.valueOf(args[0]),
            args[1],
            Double.parseDouble(args[2]),
            DataFormat.valueOf(args[3]),
            Double.parseDouble(args[4]));
    List<String> tables = List.of(args).subList(5, args.length);
    SparkSession spark =
        SparkSession.builder()
            .appName("Larder generator")
            // A table's path goes into SQL, and a ${...} in it is part of its name.
            .config("spark.sql.variable.substitute", "false")
            .getOrCreate();
    try {
      TableWriter writer = new TableWriter(spark, data);
      for (int i = 0; i < tables.size(); i++) {
        if (!writer.isFinished(tables.get(i))) {
          Progress.report("writing " + tables.get(i) + " (" + (i + 1) + "/" + tables.size() + ")");
          writer.write(tables.get(i));
        }
      }
    } catch (UnsupportedFileSystemException | AccessControlException | FileNotFoundException e) {
      Refusal.write(
          Path.of(""),
          new UserError(
              "Cannot write the tables to "
                  + data.root()
                  + ": "
                  + e.getMessage()
                  + ". Give --data a folder that you may write to."));
    } finally {
      spark.stop();
    }
  }
}
