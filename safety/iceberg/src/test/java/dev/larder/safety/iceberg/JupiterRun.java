package dev.larder.safety.iceberg;

import dev.larder.safety.iceberg.Outcome.Status;
import dev.larder.spark.LarderPlugin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** Runs one of Iceberg's suites in this JVM, and notes how each of its tests ends. */
final class JupiterRun implements TestExecutionListener {
  private final IcebergSuite suite;
  private final List<Outcome> outcomes = new ArrayList<>();
  private long lastEnd = System.nanoTime();

  private JupiterRun(IcebergSuite suite) {
    this.suite = suite;
  }

  static List<Outcome> of(IcebergSuite suite, boolean withLarder) {
    return new JupiterRun(suite)
        .run(List.of(DiscoverySelectors.selectClass(suite.className())), withLarder);
  }

  static List<Outcome> againOnStockSpark(IcebergSuite suite, List<Outcome> tests) {
    return new JupiterRun(suite)
        .run(tests.stream().map(it -> DiscoverySelectors.selectUniqueId(it.id())).toList(), false);
  }

  private List<Outcome> run(List<? extends DiscoverySelector> tests, boolean withLarder) {
    // The suites build their own sessions, which take Spark's settings from the system properties.
    System.setProperty("spark.plugins", withLarder ? LarderPlugin.class.getName() : "");
    ParameterRows.keep(suite.parameters());
    PostDiscoveryFilter chosen =
        test -> FilterResult.includedIf(methodOf(test.getSource()).map(suite::runs).orElse(true));
    try {
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request()
                  .selectors(tests)
                  .filters(EngineFilter.includeEngines("junit-jupiter"), chosen)
                  .build(),
              this);
    } finally {
      // The next run would inherit a context that is left running, with its plugins.
      scala.Option<SparkContext> left = SparkContext$.MODULE$.getActive();
      if (left.isDefined()) {
        left.get().stop();
      }
    }
    return outcomes;
  }

  @Override
  public void executionSkipped(TestIdentifier test, String reason) {
    note(test, Status.SKIPPED, reason, List.of());
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.FAILED) {
      Throwable thrown = result.getThrowable().orElseThrow();
      note(test, Status.FAILED, thrown.toString(), linesOfTests(thrown));
      thrown.printStackTrace(System.out);
    } else if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
      note(test, Status.SKIPPED, "", List.of());
    } else if (test.isTest()) {
      note(test, Status.PASSED, "", List.of());
    }
  }

  private void note(TestIdentifier test, Status status, String reason, List<String> lines) {
    Outcome outcome =
        new Outcome(
            test.getUniqueId(),
            methodOf(test.getSource()).orElse(suite.toString()),
            test.getDisplayName(),
            status,
            reason.replaceAll("\\s+", " ").replaceFirst("(.{400}).*", "$1"),
            lines);
    outcomes.add(outcome);
    long now = System.nanoTime();
    System.out.printf("%n%s\t%d ms\t%s%n", suite, (now - lastEnd) / 1_000_000, outcome);
    lastEnd = now;
  }

  private static Optional<String> methodOf(Optional<TestSource> source) {
    return source
        .filter(MethodSource.class::isInstance)
        .map(method -> ((MethodSource) method).getMethodName());
  }

  private static List<String> linesOfTests(Throwable thrown) {
    return Arrays.stream(thrown.getStackTrace())
        .filter(frame -> frame.getClassName().matches("org\\.apache\\.iceberg\\..*Test.*"))
        .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
        .toList();
  }
}
