package dev.larder.spark.sequences;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.ParquetEdits;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.apache.commons.io.FileUtils;

/** A table of plain files, which a sequence writes, replaces and deletes. */
final class FilesTable extends Table {
  /** The columns that DDL may add, each with predicates on it. */
  private static final Map<String, List<String>> ADDABLE =
      new TreeMap<>(
          Map.of(
              "loaded TIMESTAMP DEFAULT TIMESTAMP'2024-01-01 00:00:00'",
              List.of("loaded >= '2024-01-01'", "loaded <= '2024-01-01'", "loaded IS NOT NULL"),
              "tier INT DEFAULT 3",
              List.of("tier = 3", "tier > 3"),
              "path STRING DEFAULT 'a\\\\b'",
              List.of("path = 'a\\\\b'", "length(path) = 3"),
              "absent INT",
              List.of("absent IS NULL", "absent IS NOT NULL")));

  private final boolean isPartitioned;
  private final List<Path> files = new ArrayList<>();
  private int written;

  FilesTable(Twins twins, String format, Random random) throws IOException {
    super(twins, "sequence_" + format, LocalSpark.newFolder(), format);
    isPartitioned = random.nextInt(3) == 0;
    twins.stock.sql("DROP TABLE IF EXISTS " + name);
    twins.stock.sql(
        "CREATE TABLE %s (%s) USING %s %s LOCATION '%s'"
            .formatted(
                name, DEFINITIONS, format, isPartitioned ? "PARTITIONED BY (p)" : "", folder));
    if (isPartitioned) {
      twins.stock.sql("ALTER TABLE " + name + " ADD PARTITION (p = 0) PARTITION (p = 1)");
    }
    addFile(random);
    addFile(random);
  }

  @Override
  boolean takesIndexes() {
    return true;
  }

  @Override
  void change(Random random, Sequence sequence) throws IOException {
    switch (random.nextInt(8)) {
      case 0, 1, 2 -> sequence.note(addColumn(random));
      case 3, 4 -> sequence.note(rewriteFile(random));
      case 5, 6 -> sequence.note(addFile(random));
      default -> {
        // Both sessions list the files before one goes. No other error races with that one.
        twins.alike("list the files", spark -> spark.sql("SELECT count(*) FROM " + name));
        sequence.note(deleteFile(random));
        sequence.askInfallible();
        twins.change(name);
      }
    }
  }

  /** This and the other changes return what they did. */
  private String addColumn(Random random) {
    String column = any(List.copyOf(ADDABLE.keySet()), random);
    String columnName = column.split(" ")[0];
    if (columns.contains(columnName)) {
      return "nothing";
    }
    twins.change(name, "ALTER TABLE " + name + " ADD COLUMN " + column);
    columns.add(columnName);
    addedPredicates.addAll(ADDABLE.get(column));
    return "add the column " + column;
  }

  private String addFile(Random random) throws IOException {
    Path parent = isPartitioned ? folder.resolve("p=" + written % 2) : folder;
    Path file = Files.createDirectories(parent).resolve("part-" + written++ + "." + format);
    files.add(file);
    return "add " + write(file, random);
  }

  private String rewriteFile(Random random) throws IOException {
    Path file = any(files, random);
    FileTime time = Files.getLastModifiedTime(file);
    String what = write(file, random);
    Files.setLastModifiedTime(file, time);
    twins.change(name);
    return "rewrite, with its time kept, " + what;
  }

  /** The sessions are not told, so the next queries fail or ignore it. */
  private String deleteFile(Random random) throws IOException {
    if (files.size() < 3) {
      return "nothing";
    }
    Path file = files.remove(random.nextInt(files.size()));
    Files.delete(file);
    return "delete " + file;
  }

  private String write(Path file, Random random) throws IOException {
    int groupRows = any(List.of(1, 300, 1000, 5000), random);
    int groups = 1 + random.nextInt(4);
    Path draft = LocalSpark.newFolder().resolve("draft");
    twins
        .stock
        .sql(rows(random, groupRows, groupRows * groups, written % 2 == 0))
        .write()
        .format(format)
        .options(ParquetEdits.groupsOf(groupRows))
        .save(draft.toString());
    Files.write(file, Files.readAllBytes(Twins.dataFile(draft)));
    FileUtils.deleteDirectory(draft.getParent().toFile());
    boolean withEmpty = format.equals("parquet") && random.nextBoolean();
    if (withEmpty) {
      ParquetEdits.addEmptyGroup(file, random.nextInt(groups + 1));
    }
    twins.change(name);
    return "%s: %d groups of %d%s"
        .formatted(file, groups, groupRows, withEmpty ? ", and an empty one" : "");
  }
}
