package dev.larder.internal.cli.operator.doctor;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.cli.operator.doctor.Findings.Finding;
import dev.larder.internal.cli.operator.doctor.Findings.Level;
import dev.larder.internal.cli.operator.local.LocalCache;
import dev.larder.internal.cli.operator.local.LocalCaches;
import dev.larder.internal.cli.operator.site.Site;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.client.CacheControl;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.status.Figures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs every check. A check that throws is reported as a fault, and the others still run. */
public final class Doctor {
  private interface Check {
    void run(Findings findings) throws IOException;
  }

  private Doctor() {}

  /**
   * Checks the machine, YARN, Spark and the cache. The cache is looked for in {@code dir}, or, if
   * that is null, where the site's settings say.
   */
  public static List<Finding> examine(Site site, @Nullable Path dir) {
    List<Finding> all = new ArrayList<>(run("machine", Doctor::machine));
    all.addAll(run("yarn", findings -> new YarnChecks(site, findings).run()));
    all.addAll(run("spark", findings -> new SparkChecks(site, findings).run()));
    all.addAll(
        run(
            "cache",
            findings -> cache(dir == null ? site.cacheParents() : List.of(dir), findings)));
    return all;
  }

  private static List<Finding> run(String subject, Check check) {
    Findings findings = new Findings(subject);
    try {
      check.run(findings);
    } catch (IOException | IllegalArgumentException e) {
      findings.add(
          Level.FAULT,
          e instanceof IOException failure
              ? Failures.explain(failure)
              : String.valueOf(e.getMessage()),
          "Correct this, and run the doctor again.");
    }
    return findings.all();
  }

  private static void machine(Findings findings) throws IOException {
    Posix.requireAvailable();
    if (!isOnPath("numactl")) {
      findings.add(
          Level.NOTE,
          "numactl is not on the PATH, so executors would start unbound.",
          "To bind them to NUMA nodes, install the package numactl.");
    }
    findings.addOkUnlessWarned("Larder's native calls work on this machine.");
  }

  private static boolean isOnPath(String program) {
    return Stream.of(Objects.toString(System.getenv("PATH"), "").split(":", -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }

  private static void cache(List<Path> parents, Findings findings) throws IOException {
    LocalCaches caches = LocalCaches.in(parents);
    caches
        .passedOver()
        .forEach(reason -> findings.add(Level.NOTE, Failures.printable(reason) + ".", ""));
    if (caches.found().isEmpty()) {
      findings.add(
          Level.NOTE,
          "There is no cache yet in " + parents + ".",
          "The NodeManager, 'larder serve' or the first Spark application makes one.");
    }
    caches.found().forEach(cache -> cache(cache, findings));
  }

  private static void cache(LocalCache cache, Findings findings) {
    String folder = Failures.printable(cache.folder().toString());
    JsonNode report;
    try {
      report = cache.use(CacheControl::summary);
    } catch (IOException e) {
      String[] causeAndRemedy = Failures.printable(Failures.explain(e)).split("\\. ", 2);
      findings.add(
          Level.FAULT,
          "The cache cannot be reached: " + causeAndRemedy[0] + ".",
          causeAndRemedy.length > 1 ? causeAndRemedy[1] + "." : "Check " + folder + ".");
      return;
    }
    for (JsonNode pool : report.path("pools")) {
      if (pool.path("state").asText().equals("set_aside")) {
        findings.add(
            Level.FAULT,
            Failures.printable(
                "Pool "
                    + pool.path("name").asText()
                    + " is set aside: "
                    + pool.path("health").asText()),
            "Mend its folder. The cache then takes it back by itself.");
      }
    }
    findings.addOkUnlessWarned(
        "The cache in %s answers, and holds %s."
            .formatted(folder, Figures.size(report, "usedBytes")));
  }
}
