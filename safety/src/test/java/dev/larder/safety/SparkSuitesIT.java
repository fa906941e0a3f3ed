package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.safety.inputs.FileInputs;
import dev.larder.spark.internal.scan.WarmReads;
import dev.larder.spark.testing.HadoopShortcuts;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.SparkShortcuts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Spark's own suites, with Larder on. A test that fails is run again on stock Spark, and unless it
 * fails there in the same way it must be in {@code spark-suites/exceptions.tsv}, and all that is
 * listed there must fail. Counts go to {@code target/spark-suites.tsv}.
 */
@RunWith(Parameterized.class)
public class SparkSuitesIT {
  private static final boolean IS_COLD = Boolean.getBoolean("larder.cold");
  private static final Path REPORT = Path.of("spark-suites.tsv");

  @Parameterized.Parameter public ListedSuite suite;

  @Parameterized.Parameters(name = "{0}")
  public static List<ListedSuite> suites() throws IOException {
    return ListedSuite.wanted();
  }

  @BeforeClass
  public static void prepare() throws IOException {
    Map.of(
            "spark.testing",
            "true",
            "spark.test.home",
            Path.of("").toAbsolutePath().toString(),
            "spark.ui.enabled",
            "false",
            "spark.buffer.pageSize",
            "2m",
            "spark.larder.cache.dir",
            LocalSpark.newFolder().toString(),
            "spark.larder.cache.size",
            "2g",
            "spark.sql.warehouse.dir",
            LocalSpark.newFolder().toString(),
            "java.io.tmpdir",
            LocalSpark.newFolder().toString())
        .forEach(System::setProperty);
    HadoopShortcuts.install();
    SparkShortcuts.install();
    WarmReads.install(!IS_COLD);
    KernelRuns.install();
    FileInputs.install();
    GoldenFiles.install();
    Files.writeString(
        REPORT,
        "suite\tpassed\tfail on stock too\texcepted\tfailed\tscans\tserved\tkernel nodes"
            + "\tgolden queries\tseconds\n");
  }

  @Test
  public void whatPassesOnStockSparkPasses() throws Exception {
    long start = System.nanoTime();
    WarmReads.SCANS.clear();
    WarmReads.SERVED.clear();
    KernelRuns.NODES.clear();
    FileInputs.setEnabled(suite.needsFiles());
    List<String> tests = suite.chosenTests();
    SuiteRun larder = SuiteRun.of(suite.className(), true, tests);
    Map<String, String> own = new TreeMap<>();
    if (!larder.failed().isEmpty()) {
      Collection<String> again =
          larder.failed().containsKey(SuiteRun.WHOLE) ? tests : larder.failed().keySet();
      own.putAll(larder.failuresUnlike(SuiteRun.of(suite.className(), false, again)));
    }
    int onlyWithLarder = own.size();
    List<String> needless = new ArrayList<>();
    for (String exception : suite.exceptions(tests)) {
      if (!own.keySet().removeIf(test -> test.matches(exception))
          || larder.passed().stream().anyMatch(test -> test.matches(exception))) {
        needless.add(exception);
      }
    }
    report(larder, onlyWithLarder, own, (System.nanoTime() - start) / 1_000_000_000);

    assertEquals(Map.of(), own);
    assertFalse(
        larder.failed().toString(),
        larder.passed().isEmpty() || larder.failed().containsKey(SuiteRun.WHOLE));
    if (!IS_COLD) {
      assertEquals("exceptions that no longer fail, to be taken off the list", List.of(), needless);
      assertFalse("the cache served no scan", WarmReads.SERVED.isEmpty());
    }
    if (suite.needsFiles()) {
      assertFilesReachedLarder(larder);
    }
  }

  /** Without these checks, a suite would pass if its inputs stayed local or became unreadable. */
  private static void assertFilesReachedLarder(SuiteRun run) {
    assertTrue(
        "too many tests fail on stock Spark too: " + run.failed().keySet(),
        run.failed().size() <= run.passed().size() / 3 + 1);
    int enough = Math.max(run.passed().size(), run.goldenQueries()) / 3 + 1;
    int served = WarmReads.SERVED.size();
    assertTrue("the cache served only " + served + " scans", IS_COLD || served >= enough);
    long kernels = KernelRuns.count();
    assertTrue("kernels took rows in only " + kernels + " nodes", kernels >= enough);
  }

  private void report(SuiteRun run, int onlyWithLarder, Map<String, String> own, long seconds)
      throws IOException {
    Files.writeString(
        REPORT,
        "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d\n"
            .formatted(
                suite,
                run.passed().size(),
                run.failed().size() - onlyWithLarder,
                onlyWithLarder - own.size(),
                own.size(),
                WarmReads.SCANS.size(),
                WarmReads.SERVED.size(),
                KernelRuns.count(),
                run.goldenQueries(),
                seconds),
        StandardOpenOption.APPEND);
    run.failed()
        .forEach(
            (test, failure) ->
                System.out.printf(
                    "%s\t%s\t%s\t%s%n",
                    own.containsKey(test) ? "FAILED" : "excused",
                    suite,
                    test,
                    own.getOrDefault(test, failure.message())));
  }
}
