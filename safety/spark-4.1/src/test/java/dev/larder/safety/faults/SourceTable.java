package dev.larder.safety.faults;

import com.google.common.base.Throwables;
import java.io.FileNotFoundException;
import java.nio.file.Path;
import java.util.List;
import org.apache.iceberg.exceptions.NotFoundException;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** One table of a fault run: where it is, how it is read, and how stock Spark can fail on it. */
record SourceTable(Path folder, String format, Rewrite rewrite) {
  /** How a table changes. */
  enum Rewrite {
    /** Its one file keeps its name, its length and its modification time. */
    REPLACE,
    /** It gets a file of a new name, and the old one is deleted, as in Spark's own overwrite. */
    RENAME,
    /** A commit deletes rows, or overwrites all and is followed at once by a vacuum. */
    COMMIT
  }

  Journal journal() {
    return new Journal(Path.of(folder + ".journal"));
  }

  /** The name in SQL of a Delta or an Iceberg table. */
  String name() {
    return format.equals("delta") ? "delta.`" + folder + "`" : "run.db." + folder.getFileName();
  }

  /** The data file of a Parquet or an ORC table, as of a rewrite. */
  Path file(int rewriteNumber) {
    return folder.resolve("part-" + (rewrite == Rewrite.RENAME ? rewriteNumber : 0) + "." + format);
  }

  /** How it is rewritten, for the report. */
  String style() {
    return rewrite == Rewrite.COMMIT
        ? format + " commit"
        : rewrite == Rewrite.RENAME ? "new file" : "same name";
  }

  /**
   * Lists the table. Spark's listing, in which Larder has no part, fails or finds nothing if the
   * file goes at that moment. It is then repeated with the file's successor.
   */
  Dataset<Row> load(SparkSession spark) {
    if (rewrite == Rewrite.COMMIT) {
      return spark.table(name());
    }
    while (true) {
      int current = journal().lastBegun();
      try {
        Dataset<Row> rows =
            spark.read().schema(Sources.SCHEMA).format(format).load(file(current).toString());
        if (isStill(current)) {
          return rows;
        }
      } catch (Exception e) {
        if (isStill(current)) {
          throw e;
        }
      }
    }
  }

  private boolean isStill(int rewriteNumber) {
    return file(rewriteNumber).equals(file(journal().lastBegun()));
  }

  /**
   * Whether a failure is the one that stock Spark has when a rewrite deletes a file that the query
   * has listed. It has no other here, and none at all on a file that keeps its name.
   */
  boolean isMissingFile(Throwable failure) {
    List<Throwable> chain = Throwables.getCausalChain(failure);
    Throwable root = chain.get(chain.size() - 1);
    return rewrite != Rewrite.REPLACE
        && root instanceof FileNotFoundException
        && String.valueOf(root.getMessage()).contains(folder + "/")
        && chain.stream().anyMatch(this::isReadersReport);
  }

  private boolean isReadersReport(Throwable cause) {
    return format.equals("iceberg")
        ? cause instanceof NotFoundException
        : cause instanceof SparkThrowable error
            && "FAILED_READ_FILE.FILE_NOT_EXIST".equals(error.getCondition());
  }
}
