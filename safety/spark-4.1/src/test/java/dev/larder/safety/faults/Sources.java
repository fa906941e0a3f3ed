package dev.larder.safety.faults;

import dev.larder.safety.faults.SourceTable.Rewrite;
import dev.larder.spark.testing.TableFormat;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The tables of a fault run, and stock Spark's answers for each of their versions. */
final class Sources {
  static final int TABLES = 24;
  static final int READERS = 16;
  static final int GROUP_ROWS = 10_000;
  static final String SCHEMA = "id LONG, h LONG, s STRING, n ARRAY<LONG>";

  /** The versions that overwrite a table. The next is the first without some deleted rows. */
  static final int VERSIONS = 3;

  static final int AFTER_DELETE = VERSIONS;

  /** The first tables are hot. There is one for each format and each way to rewrite it. */
  static final int HOT = 6;

  private final Path folder;
  private final List<SourceTable> tables = new ArrayList<>();
  private final Map<SourceTable, FileChannel> locks = new HashMap<>();

  Sources(Path folder) throws IOException {
    this.folder = folder;
    Path database = Files.createDirectories(folder.resolve("db"));
    for (int number = 0; number < TABLES; number++) {
      Path path = database.resolve("t" + number);
      SourceTable table =
          number < 2
              ? new SourceTable(path, number == 0 ? "delta" : "iceberg", Rewrite.COMMIT)
              : new SourceTable(
                  path,
                  number % 2 == 0 ? "parquet" : "orc",
                  number < 4 ? Rewrite.RENAME : Rewrite.REPLACE);
      tables.add(table);
      locks.put(
          table,
          FileChannel.open(
              Path.of(path + ".lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE));
    }
  }

  /** What every Spark of the run needs for Delta and Iceberg. */
  Map<String, String> sparkSettings() {
    Map<String, String> settings = new HashMap<>(TableFormat.SETTINGS);
    settings.put("spark.sql.catalog.run", "org.apache.iceberg.spark.SparkCatalog");
    settings.put("spark.sql.catalog.run.type", "hadoop");
    settings.put("spark.sql.catalog.run.cache-enabled", "false");
    settings.put("spark.sql.catalog.run.warehouse", folder.toString());
    return settings;
  }

  List<SourceTable> tables() {
    return tables;
  }

  SourceTable any(Random random) {
    return tables.get(random.nextInt(random.nextInt(4) == 0 ? TABLES : HOT));
  }

  /** A hot table of plain files to join with another. */
  SourceTable partnerOf(SourceTable table, Random random) {
    SourceTable partner = tables.get(2 + random.nextInt(HOT - 2));
    return partner.equals(table) ? partnerOf(table, random) : partner;
  }

  /** Shows that a reader is at a table, for as long as the result is open. */
  FileLock enter(SourceTable table, int reader) throws IOException {
    return locks.get(table).lock(reader, 1, true);
  }

  /** Keeps the readers out of a table, or returns null at once if any is there. */
  @Nullable FileLock tryExclude(SourceTable table) throws IOException {
    return locks.get(table).tryLock(0, READERS, false);
  }

  /** The file that has stock Spark's rows. Both joins have the same. */
  Path answer(FaultQuery query, int version, int partnersVersion) {
    return folder.resolve(
        (query.isJoin() ? "JOIN-" + partnersVersion : query) + "-" + version + ".answer");
  }

  Path master(String format, int version) {
    return folder.resolve("version-" + version + "." + format);
  }
}
