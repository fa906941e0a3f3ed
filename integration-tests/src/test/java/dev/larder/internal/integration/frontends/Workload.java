package dev.larder.internal.integration.frontends;

import static org.junit.Assert.assertEquals;

import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.SparkHome;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Two tables, the statements that every front end runs on them, and stock Spark's rows. A row is
 * one word that starts with {@code row:}, so that it can be found in any front end's output.
 */
record Workload(Path data, List<String> stockRows) {
  /** The name of a column in the queries that run once the tables are cached. */
  static final String WARM = "when_warm";

  private static final Pattern ROW = Pattern.compile("\\brow:[\\w:.]+");

  private static final String JOIN =
      "SELECT concat_ws(':', 'row', kind, count(*), sum(price), max(id)) AS %s FROM sales"
          + " JOIN items USING (item) WHERE price > 2 AND kind <> 'k1' GROUP BY kind ORDER BY kind";
  private static final String LOOKUP =
      "SELECT concat_ws(':', 'row', id, item, price) AS %s FROM sales WHERE id = 123457";

  /** Writes the tables and runs the queries in a Spark that does not have Larder's jar. */
  static Workload prepare(SparkHome stock, Path data) throws Exception {
    String write = "INSERT OVERWRITE DIRECTORY '" + data + "/%s' USING %s SELECT %s";
    List<String> statements = new ArrayList<>();
    statements.add(
        write.formatted(
            "sales",
            "parquet",
            "id, id % 100 AS item, CAST(id % 997 / 100 AS DECIMAL(7, 2)) AS price"
                + " FROM range(0, 200000, 1, 2)"));
    statements.add(
        write.formatted(
            "items", "orc", "id AS item, concat('k', id % 4) AS kind FROM range(0, 100, 1, 1)"));
    statements.addAll(views(data, "parquet"));
    statements.addAll(List.of(JOIN.formatted("a"), JOIN.formatted("b"), LOOKUP.formatted("c")));
    ProcessBuilder submit =
        stock.command(
            "spark-submit",
            "--master",
            "local[2]",
            "--conf",
            "spark.ui.enabled=false",
            application(stock.path()),
            script(stock.path(), statements));
    submit.environment().put("PYSPARK_PYTHON", stock.python());
    String output = Exit.of(submit).success();
    assertEquals(output, 7, rowsIn(output).size());
    return new Workload(data, rowsIn(output));
  }

  /**
   * Writes the statements to a file, one a line. They query the tables, cache and index them, and
   * query them again.
   *
   * @param format how the Parquet table is named: {@code parquet} or {@code oap}
   */
  Path script(Path folder, String format) throws IOException {
    List<String> statements = new ArrayList<>(views(data, format));
    statements.addAll(
        List.of(
            JOIN.formatted("when_cold"),
            "LARDER WARM TABLE sales",
            "LARDER WARM TABLE items",
            "CREATE OINDEX by_id ON sales (id)",
            JOIN.formatted(WARM),
            LOOKUP.formatted(WARM)));
    return script(folder, statements);
  }

  /** Writes a Python application that runs the file of statements that it is given. */
  static Path application(Path folder) throws IOException {
    try (InputStream in = Workload.class.getResourceAsStream("/frontends/statements.py")) {
      return Files.write(folder.resolve("statements.py"), in.readAllBytes());
    }
  }

  static List<String> rowsIn(String output) {
    return ROW.matcher(output).results().map(MatchResult::group).toList();
  }

  private static List<String> views(Path data, String format) {
    String view = "CREATE TEMPORARY VIEW %s USING %s OPTIONS (path '" + data + "/%1$s')";
    return List.of(view.formatted("sales", format), view.formatted("items", "orc"));
  }

  private static Path script(Path folder, List<String> statements) throws IOException {
    return Files.write(
        folder.resolve("statements.sql"), statements.stream().map(sql -> sql + ";").toList());
  }
}
