package dev.larder.safety.iceberg;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.safety.iceberg.Outcome.Status;
import dev.larder.spark.testing.HadoopShortcuts;
import dev.larder.spark.testing.SparkShortcuts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Iceberg's own suites, with Larder on. A test that fails is run again on stock Spark, and unless
 * it fails there at the same line it must be in {@code iceberg-suites/exceptions.tsv}, and all that
 * is listed there must fail. Counts go to {@code target/iceberg-suites.tsv}.
 */
@RunWith(Parameterized.class)
public class IcebergSuitesIT {
  private static final boolean IS_COLD = Boolean.getBoolean("larder.cold");

  /** Runs the suites without Larder, to show that the harness itself fails no test. */
  private static final boolean IS_STOCK = Boolean.getBoolean("larder.stock");

  private static final Path REPORT = Path.of("iceberg-suites.tsv");

  @ClassRule public static final TemporaryFolder SCRATCH = new TemporaryFolder();

  @Parameterized.Parameter public IcebergSuite suite;

  @Parameterized.Parameters(name = "{0}")
  public static List<IcebergSuite> suites() throws IOException {
    return IcebergSuite.wanted();
  }

  @BeforeClass
  public static void prepare() throws Exception {
    Map.of(
            "spark.ui.enabled", "false",
            "spark.driver.bindAddress", "127.0.0.1",
            "spark.buffer.pageSize", "2m",
            "spark.sql.shuffle.partitions", "4",
            "spark.larder.cache.dir", SCRATCH.newFolder().toString(),
            "spark.larder.cache.size", "2g",
            "spark.sql.warehouse.dir", SCRATCH.newFolder().toString())
        .forEach(System::setProperty);
    Relocation.install();
    CatalogServers.install();
    ParameterRows.install();
    HadoopInputs.install();
    HadoopShortcuts.install();
    SparkShortcuts.install();
    ScanCounts.install();
    if (!IS_COLD && !IS_STOCK) {
      AdvanceReads.install();
    }
    Files.writeString(
        REPORT,
        "suite\tpassed\tskipped\tfail on stock too\texcepted\tfailed"
            + "\tscans\tserved\thits\tmisses\tfallbacks\tseconds\n");
  }

  @Test
  public void whatPassesOnStockSparkPasses() throws IOException {
    long start = System.nanoTime();
    List<Outcome> run = JupiterRun.of(suite, !IS_STOCK);
    ScanCounts counts = ScanCounts.take();
    List<Outcome> passed = having(Status.PASSED, run);
    List<Outcome> failed = having(Status.FAILED, run);
    List<Outcome> own = IS_STOCK ? failed : unlikeStockSpark(failed);
    List<Outcome> unexcused = own.stream().filter(test -> IS_STOCK || !isExcepted(test)).toList();
    report(
        passed.size(),
        having(Status.SKIPPED, run).size(),
        failed.size() - own.size(),
        own.size() - unexcused.size(),
        unexcused.size(),
        counts.scans(),
        counts.served(),
        counts.hits(),
        counts.misses(),
        counts.fallbacks(),
        (System.nanoTime() - start) / 1_000_000_000);

    assertEquals(List.of(), unexcused);
    assertTrue(
        "too few tests pass even on stock Spark: " + failed,
        passed.size() > 10 * (failed.size() - own.size()));
    if (IS_STOCK) {
      return;
    }
    assertTrue("no Iceberg scan went through the cache", counts.scans() > 0);
    if (!IS_COLD) {
      assertTrue("the cache served too few scans: " + counts, counts.served() > counts.scans() / 2);
      assertEquals(
          "exceptions that no longer fail, to be taken off the list",
          List.of(),
          needlessExceptions(passed, own));
    }
  }

  private List<Outcome> unlikeStockSpark(List<Outcome> failed) {
    if (failed.isEmpty()) {
      return failed;
    }
    List<Outcome> stock = JupiterRun.againOnStockSpark(suite, failed);
    return failed.stream().filter(test -> stock.stream().noneMatch(test::failsLike)).toList();
  }

  private boolean isExcepted(Outcome test) {
    return suite.exceptions().stream().anyMatch(test.method()::matches);
  }

  /** A method may fail under only some of its parameters, and is then still an exception. */
  private List<String> needlessExceptions(List<Outcome> passed, List<Outcome> own) {
    return passed.stream()
        .filter(this::isExcepted)
        .map(Outcome::method)
        .distinct()
        .filter(method -> own.stream().noneMatch(test -> test.method().equals(method)))
        .toList();
  }

  private static List<Outcome> having(Status status, List<Outcome> run) {
    return run.stream().filter(test -> test.status() == status).toList();
  }

  private void report(Number... figures) throws IOException {
    Files.writeString(
        REPORT,
        Stream.of(figures)
            .map(Number::toString)
            .collect(Collectors.joining("\t", suite + "\t", "\n")),
        StandardOpenOption.APPEND);
  }
}
