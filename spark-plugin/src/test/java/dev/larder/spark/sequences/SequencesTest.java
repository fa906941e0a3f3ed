package dev.larder.spark.sequences;

import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.LocalSpark;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.SparkSession;
import org.junit.Test;

/**
 * Seeded sequences of related queries, changed settings, DDL, rewrites, index statements and
 * evictions give the rows and the errors of a session without Larder. The property larder.seed
 * names the first sequence, and larder.minutes goes on with the next ones for that long.
 */
public class SequencesTest {
  private static final int STEPS = 90;
  private static final Map<String, String> KRYO =
      Map.of("spark.serializer", "org.apache.spark.serializer.KryoSerializer");

  @Test
  public void giveTheRowsAndErrorsOfStockSpark() throws Exception {
    Map<String, Long> counts = new TreeMap<>();
    for (long seed : Sequence.seeds(4)) {
      // Any four seeds in a row have each format under each serializer.
      SparkSession spark = LocalSpark.with(seed % 4 < 2 ? Map.of() : KRYO);
      String format = seed % 2 == 0 ? "parquet" : "orc";
      Sequence.take(
          spark,
          (twins, random) -> new FilesTable(twins, format, random),
          seed,
          counts,
          sequence -> {
            for (int step = 0; step < STEPS; step++) {
              sequence.step();
            }
          });
    }
    System.out.println("The sequences exercised " + counts);
    for (String what :
        List.of(
            "larderHits",
            "larderMisses",
            "larderIndexLookups",
            "errors alike",
            "larderComputeRows",
            "larderComputeInexactBlocks",
            "computed errors alike",
            "queries with fills pending")) {
      assertTrue(what + " in " + counts, counts.get(what) > 0);
    }
  }
}
