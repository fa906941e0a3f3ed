package dev.larder.internal.integration.formats;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A Delta table with deletion vectors and an Iceberg table with delete files, of the same rows.
 *
 * @param root the folder of both, as a URI
 */
record FormatTables(String root) {
  private static final String ICEBERG = "ice.db.t";
  private static final String ROWS =
      "SELECT id, id % 10 AS k, string(id) AS s FROM range(0, 100000, 1, 2)";
  private static final String DELETED = "id % 7 = 0";
  private static final String QUERY = "SELECT k, count(*), sum(id), max(s) FROM %s GROUP BY k";

  /** The jars of both formats, which the build has copied. */
  static List<Path> jars(SparkVersion line) throws IOException {
    Path folder = Checkout.current().home().resolve("integration-tests/target/table-formats");
    try (Stream<Path> jars = Files.list(folder.resolve(line.toString()))) {
      return jars.sorted().toList();
    }
  }

  Map<String, String> settings() {
    return Map.of(
        "spark.sql.extensions",
            "io.delta.sql.DeltaSparkSessionExtension,"
                + "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
        "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.databricks.delta.snapshotPartitions", "1",
        "spark.sql.shuffle.partitions", "2",
        "spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog",
        "spark.sql.catalog.ice.type", "hadoop",
        "spark.sql.catalog.ice.warehouse", root + "/iceberg");
  }

  /** Writes the tables with Larder off, and returns stock Spark's answer to the query on them. */
  List<String> write(Console application) throws Exception {
    String create = "CREATE TABLE %s USING %s TBLPROPERTIES (%s) AS %s";
    application.run(
        "stock", create.formatted(delta(), "delta", "delta.enableDeletionVectors = true", ROWS));
    application.run(
        "stock", create.formatted(ICEBERG, "iceberg", "write.delete.mode = 'merge-on-read'", ROWS));
    List<String> answer =
        application
            .run("stock", QUERY.formatted("(" + ROWS + " WHERE NOT " + DELETED + ")"))
            .rows();
    for (String table : tables()) {
      application.run("stock", "DELETE FROM " + table + " WHERE " + DELETED);
      assertEquals(table, answer, application.run("stock", QUERY.formatted(table)).rows());
    }

    // A format that rewrote its data files instead would leave no deletes for a scan to apply.
    String history = application.run("stock", "DESCRIBE HISTORY " + delta()).rows().toString();
    assertTrue(history, history.contains("numDeletionVectorsAdded -> 2"));
    assertNotEquals(
        List.of(),
        application.run("stock", "SELECT file_path FROM " + ICEBERG + ".delete_files").rows());
    return answer;
  }

  /** Also waits until the cache is filled. */
  void assertReadFromTheSource(Console application, List<String> answer) throws Exception {
    for (String table : tables()) {
      Reply cold = read(application, table, answer);
      assertTrue(table + ": " + cold, cold.misses() > 0 && cold.sourceBytes() > 0);
    }
  }

  void assertReadFromTheCache(Console application, List<String> answer) throws Exception {
    for (String table : tables()) {
      Reply warm = read(application, table, answer);
      assertTrue(
          table + ": " + warm, warm.hits() > 0 && warm.misses() == 0 && warm.sourceBytes() == 0);
    }
  }

  private static Reply read(Console application, String table, List<String> answer)
      throws Exception {
    // Executors replay Delta's log when a query is first planned, and those bytes are not data.
    application.run("stock", "EXPLAIN " + QUERY.formatted(table));
    Reply reply = application.run("counted", QUERY.formatted(table));
    assertEquals(table, answer, reply.rows());
    return reply;
  }

  private List<String> tables() {
    return List.of(delta(), ICEBERG);
  }

  private String delta() {
    return "delta.`" + root + "/delta`";
  }
}
