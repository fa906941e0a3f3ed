package dev.larder.spark.formats;

import static org.junit.Assert.assertEquals;
import static org.junit.Assume.assumeFalse;

import dev.larder.spark.testing.Answer;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Reads every Delta table under the folder that the property larder.formatFiles names. */
@RunWith(Parameterized.class)
public class DeltaFilesTest {
  private static final String FOLDER = System.getProperty("larder.formatFiles", "");

  @Parameterized.Parameter public String name;

  @Parameterized.Parameters(name = "{0}")
  public static List<String> tables() throws IOException {
    if (FOLDER.isEmpty()) {
      return List.of("none");
    }
    try (Stream<Path> files = Files.walk(Path.of(FOLDER))) {
      return files
          .filter(file -> file.endsWith("_delta_log"))
          .map(log -> Path.of(FOLDER).relativize(log.getParent()).toString())
          .sorted()
          .toList();
    }
  }

  @Test
  public void givesDeltasRowsColdAndWarm() {
    assumeFalse("larder.formatFiles is not set", FOLDER.isEmpty());
    Twins twins = TableFormat.twins();
    Function<SparkSession, Dataset<Row>> all =
        spark -> spark.read().format("delta").load(FOLDER + "/" + name);
    if (Answer.of(() -> all.apply(twins.stock)).failed()) {
      System.out.println("Delta does not read " + name);
      twins.failsAlike(all);
    } else if (all.apply(twins.stock).inputFiles().length == 0) {
      assertEquals(List.of(), twins.warm(name, all).rows());
    } else {
      TableFormat.served(twins, name, all);
    }
  }
}
