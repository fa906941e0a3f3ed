package dev.larder.internal.datagen;

import java.io.IOException;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;

/**
 * What a {@code DELETE} committed.
 *
 * @param vectors the deletion vectors that it added, of which a data file has at most one
 * @param dataFilesWritten the data files that it added, in place of ones that held deleted rows
 */
record Deletion(long vectors, long dataFilesWritten) {
  private static final int BUCKETS = 1_000_000;

  /**
   * A condition that holds for about this percentage of the rows. It hashes whole rows, so no
   * statistic can narrow it to some files, and it picks the same rows in every format and layout.
   */
  static String condition(StructType schema, double percent) {
    String columns =
        Stream.of(schema.fieldNames())
            .sorted()
            .map(ImportedTable::quoted)
            .collect(Collectors.joining(", "));
    return "pmod(xxhash64("
        + columns
        + "), "
        + BUCKETS
        + ") < "
        + Math.round(percent / 100 * BUCKETS);
  }

  /**
   * Throws unless the rows went by deletion vectors, since a rewritten table would read as clean.
   */
  void requireVectors(String table, long rowsDeleted) throws IOException {
    if (dataFilesWritten > 0 || (rowsDeleted > 0 && vectors == 0)) {
      throw new IOException(
          String.format(
              Locale.ROOT,
              "Deleting %d rows of %s wrote %d data files and %d deletion vectors, and should write"
                  + " only vectors. The table is left unfinished.",
              rowsDeleted,
              table,
              dataFilesWritten,
              vectors));
    }
  }
}
