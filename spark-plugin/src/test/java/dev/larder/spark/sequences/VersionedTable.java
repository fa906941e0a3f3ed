package dev.larder.spark.sequences;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;

import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.TableFormat.Stored;
import dev.larder.spark.testing.Twins;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.spark.sql.Row;

/**
 * A Delta or Iceberg table on a remote file system, which a sequence changes by the format's own
 * statements. The session with Larder runs them, and the other one foretells their effect.
 */
final class VersionedTable extends Table {
  enum Change {
    APPEND,
    DELETE,
    UPDATE,
    MERGE,
    RENAME,
    ADD_AGAIN,
    EVOLVE,
    COMPACT,
    VACUUM,
    TRAVEL
  }

  private static final String CHECKSUM =
      "SELECT count(*), sum(hash(id, day, refund, divisor, name)) FROM (%s)";

  private final TableFormat kind;
  private final Stored stored;
  private final List<Change> due = new ArrayList<>();

  /** The versions that no vacuum has removed. */
  private final List<Long> versions = new ArrayList<>();

  private int written;
  private int evolutions;

  VersionedTable(Twins twins, TableFormat kind, Random random) {
    this(twins, kind, kind.newTable(true), random);
  }

  private VersionedTable(Twins twins, TableFormat kind, Stored stored, Random random) {
    super(twins, stored.name(), stored.folder(), "parquet");
    this.kind = kind;
    this.stored = stored;
    String properties =
        kind == TableFormat.DELTA
            ? kind.modern.replace("'name'", any(List.of("'name'", "'id'"), random))
                + ", delta.enableTypeWidening = true"
            : kind.modern.replace("= 3", any(List.of("= 2", "= 3"), random))
                + ", 'read.split.target-size' = "
                + any(List.of(30_000, 128 << 20), random)
                + ", "
                + TableFormat.icebergGroupsOf(1000);
    twins.stock.sql(
        "CREATE TABLE %s (%s) USING %s %s %s TBLPROPERTIES (%s)"
            .formatted(
                name,
                DEFINITIONS,
                kind,
                random.nextInt(3) == 0 ? "PARTITIONED BY (p)" : "",
                kind.location(stored, true),
                properties));
    ParquetEdits.groupsOf(1000).forEach(twins::set);
    for (int file = 0; file < 2; file++) {
      twins.change(name, append(random));
    }
    versions.add(kind.version(twins.stock, stored));
  }

  @Override
  boolean takesIndexes() {
    return false;
  }

  /** Each kind of change comes once, in a random order, before any comes again. */
  @Override
  void change(Random random, Sequence sequence) {
    if (due.isEmpty()) {
      due.addAll(List.of(Change.values()));
      Collections.shuffle(due, random);
    }
    Change change = due.remove(0);
    sequence.count(kind + " " + change, 1);
    String all = "SELECT * FROM " + name;
    String some =
        "(day = %d AND id %% 4 > 0 OR id %% 50 = %d)"
            .formatted(random.nextInt(4), random.nextInt(50));
    switch (change) {
      case APPEND -> run(sequence, append(random));
      case DELETE ->
          runForetold(
              sequence, "DELETE FROM " + name + " WHERE " + some, all + " WHERE NOT " + some);
      case UPDATE ->
          runForetold(
              sequence,
              "UPDATE %s SET name = 'n3', refund = 4 WHERE %s".formatted(name, some),
              "SELECT id, day, divisor, if(%2$s, 'n3', name) AS name, if(%2$s, 4, refund) AS refund FROM %1$s"
                  .formatted(name, some));
      case MERGE -> merge(random, sequence);
      case RENAME ->
          alter(
              sequence,
              "RENAME COLUMN refund TO other",
              "RENAME COLUMN divisor TO refund",
              "RENAME COLUMN other TO divisor");
      case ADD_AGAIN -> {
        String column = any(List.of("name", "amount"), random);
        alter(sequence, "DROP COLUMN " + column, "ADD COLUMN " + column + " STRING");
      }
      case EVOLVE -> evolve(sequence);
      case COMPACT ->
          runForetold(
              sequence,
              kind == TableFormat.DELTA
                  ? "OPTIMIZE " + name
                  : procedure("rewrite_data_files", "options => map('rewrite-all', 'true')"),
              all);
      case VACUUM -> {
        runForetold(
            sequence,
            kind == TableFormat.DELTA
                ? "VACUUM " + name + " RETAIN 0 HOURS"
                : procedure("expire_snapshots", "older_than => TIMESTAMP'2200-01-01'"),
            all);
        versions.clear();
      }
      default -> travel(random, sequence);
    }
    versions.add(kind.version(twins.stock, stored));
  }

  private String append(Random random) {
    String rows = rows(random, 1000, 1000 * (1 + random.nextInt(4)), written % 2 == 0);
    return "INSERT INTO %s SELECT %s FROM (SELECT *, %d AS p FROM (%s))"
        .formatted(name, String.join(", ", definedColumns()), written++ % 2, rows);
  }

  private void merge(Random random, Sequence sequence) {
    String source =
        "(SELECT id AS wanted FROM range(%d, 5000, 37))".formatted(-1 - random.nextInt(200));
    Map<String, String> inserted = Map.of("id", "wanted", "day", "1", "p", "0");
    List<String> defined = definedColumns();
    runForetold(
        sequence,
        "MERGE INTO %s USING %s ON id = wanted WHEN MATCHED AND id %% 2 = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET refund = 2 WHEN NOT MATCHED THEN INSERT (%s) VALUES (%s)"
            .formatted(
                name,
                source,
                String.join(", ", defined),
                defined.stream()
                    .map(column -> inserted.getOrDefault(column, "NULL"))
                    .collect(Collectors.joining(", "))),
        "SELECT nvl(id, wanted) AS id, nvl(day, 1) AS day, if(id = wanted, 2, refund) AS refund, divisor, name FROM %s FULL JOIN %s ON id = wanted WHERE id IS NULL OR wanted IS NULL OR id %% 2 <> 0"
            .formatted(name, source));
  }

  /** Widens a column, and gives an Iceberg table another partitioning. */
  private void evolve(Sequence sequence) {
    if (kind == TableFormat.DELTA) {
      alter(sequence, "ALTER COLUMN tiny TYPE " + (evolutions == 0 ? "SMALLINT" : "INT"));
    } else {
      alter(
          sequence,
          "ALTER COLUMN cents TYPE DECIMAL(12,2)",
          (evolutions % 2 == 0 ? "ADD" : "DROP") + " PARTITION FIELD day");
    }
    evolutions++;
  }

  /** An old version may lack a column, so the query names none. */
  private void travel(Random random, Sequence sequence) {
    String sql =
        "SELECT count(*), sum(hash(*)) FROM %s VERSION AS OF %d"
            .formatted(name, any(versions, random));
    sequence.note(sql);
    assertNull(twins.alike(sql, spark -> spark.sql(sql)).error());
  }

  private void alter(Sequence sequence, String... clauses) {
    for (String clause : clauses) {
      run(sequence, "ALTER TABLE " + name + " " + clause);
    }
  }

  /** Runs a statement after which the table must have the rows that a query gives before it. */
  private void runForetold(Sequence sequence, String statement, String rows) {
    List<Row> expected = twins.stock.sql(CHECKSUM.formatted(rows)).collectAsList();
    run(sequence, statement);
    assertEquals(
        statement,
        expected,
        twins.stock.sql(CHECKSUM.formatted("SELECT * FROM " + name)).collectAsList());
  }

  private void run(Sequence sequence, String statement) {
    sequence.note(statement);
    twins.larder.sql(statement);
    twins.change(name);
  }

  private String procedure(String procedure, String argument) {
    return "CALL far.system.%s(table => '%s', %s)".formatted(procedure, name, argument);
  }

  private List<String> definedColumns() {
    return List.of(twins.stock.table(name).columns());
  }
}
