package dev.larder.spark.sequences;

import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.TableFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.Test;

/**
 * The sequences of {@link SequencesTest} on Delta and Iceberg tables. Each makes every kind of
 * change, and checks after each that a warm read takes no byte of a data file. An even seed takes
 * Delta, and an odd one Iceberg.
 */
public class FormatSequencesTest {
  private static final int STEPS_BETWEEN_CHANGES = 3;

  @Test
  public void giveTheRowsAndErrorsOfStockSpark() throws Exception {
    Map<String, Long> counts = new TreeMap<>();
    for (long seed : Sequence.seeds(2)) {
      TableFormat format = seed % 2 == 0 ? TableFormat.DELTA : TableFormat.ICEBERG;
      long hitsBefore = counts.getOrDefault("hits of warm reads", 0L);
      Sequence.take(
          LocalSpark.with(TableFormat.SETTINGS),
          (twins, random) -> new VersionedTable(twins, format, random),
          seed,
          counts,
          FormatSequencesTest::makeEveryChange);
      assertTrue("hits with the seed " + seed, counts.get("hits of warm reads") > hitsBefore);
    }
    System.out.println("The sequences exercised " + counts);
    for (String what : List.of("larderMisses", "larderComputeRows")) {
      assertTrue(what + " in " + counts, counts.get(what) > 0);
    }
  }

  private static void makeEveryChange(Sequence sequence) throws Exception {
    for (int change = 0; change < VersionedTable.Change.values().length; change++) {
      for (int step = 0; step < STEPS_BETWEEN_CHANGES; step++) {
        sequence.step();
      }
      sequence.changeTable();
      sequence.askUntilWarm();
    }
  }
}
