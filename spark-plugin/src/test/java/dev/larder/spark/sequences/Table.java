package dev.larder.spark.sequences;

import dev.larder.spark.testing.RandomSql;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * The table of a sequence, and what queries may ask of it. Each row group is one day, and some days
 * have only nulls in a column, or only values on which an expression fails.
 */
abstract class Table {
  static final String DEFINITIONS =
      "id BIGINT, day INT, refund INT, amount STRING, divisor INT, name STRING, price DOUBLE, ts TIMESTAMP, s STRUCT<a: INT, b: STRING>, %s, p INT"
          .formatted(RandomSql.definitions());

  private static final String ROWS =
      """
      SELECT id, day, if(pmod(hash(day, %1$d), 3) > 0 OR id %% 5 = 0, NULL, int(id %% 11)) AS refund,
        if(pmod(hash(day, %1$d, 1), 4) = 0, 'n/a', string(id %% 9)) AS amount,
        if(pmod(hash(day, %1$d, 2), 4) = 0, int(id %% 3), 1) AS divisor,
        if(day = 3, NULL, concat('n', (id + %1$d) %% 50)) AS name,
        if(id %% 13 = 0, NULL, (id %% 8) / 2D) AS price,
        timestamp_seconds(1704067200 + day * 86400 + id %% 7 * 3600) AS ts,
        if(id %% 17 = 0, NULL, named_struct('a', nullif(day, 2), 'b', string(id %% 4))) AS s,
        %5$s
      FROM (SELECT id, int(id div %2$d + %3$d) AS day FROM range(0, %4$d, 1, 1))""";

  final String name;
  final Path folder;

  /** The format of the data files. */
  final String format;

  final Twins twins;
  final List<String> columns =
      new ArrayList<>(List.of("id", "day", "refund", "amount", "name", "price", "ts", "s", "s.a"));
  final List<String> addedPredicates = new ArrayList<>();

  /** Creates the table of a sequence. */
  interface Maker {
    Table make(Twins twins, Random random) throws IOException;
  }

  Table(Twins twins, String name, Path folder, String format) {
    this.twins = twins;
    this.name = name;
    this.folder = folder;
    this.format = format;
  }

  /** Makes one change to the rows, the files or the columns, and notes it in the sequence. */
  abstract void change(Random random, Sequence sequence) throws IOException;

  abstract boolean takesIndexes();

  /** A query of new rows, with every column but {@code p}. */
  static String rows(Random random, int rowsOfADay, int count, boolean hasManyEdges) {
    return ROWS.formatted(
        random.nextInt(1000),
        rowsOfADay,
        random.nextInt(3),
        count,
        RandomSql.values(hasManyEdges ? 50 : 20_000));
  }

  static <T> T any(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  String conjunct(Random random) {
    if (!addedPredicates.isEmpty() && random.nextInt(4) == 0) {
      return any(addedPredicates, random);
    }
    return any(
            List.of(
                "refund IS NOT NULL",
                "refund IS NOT NULL",
                "refund IS NOT NULL",
                "name IS NOT NULL",
                "s.a IS NOT NULL",
                "refund IS NULL",
                "day = $",
                "day = $",
                "day = $",
                "day >= $",
                "day <> $",
                "day IN ($, 5)",
                "day = (SELECT max(id) FROM range($ + 1))",
                "id = $00",
                "id < $000",
                "id % 7 = $",
                "refund <=> $",
                "s.a = $",
                "s.b = '1'",
                "name = 'n$'",
                "name LIKE 'n$%'",
                "price IN (0.5D, $D)",
                "ts < '2024-01-03 03:00:00'",
                "(day = $ OR refund = 4)",
                "(p = 1 AND day = $ OR p = 0 AND day = 1)"),
            random)
        .replace("$", Integer.toString(random.nextInt(6)));
  }

  List<String> someColumns(Random random) {
    List<String> some = new ArrayList<>(columns);
    Collections.shuffle(some, random);
    return List.copyOf(some.subList(0, 1 + random.nextInt(4)));
  }

  String indexableColumn(Random random) {
    return any(columns.stream().filter(column -> !column.matches("s|s\\.a")).toList(), random);
  }
}
