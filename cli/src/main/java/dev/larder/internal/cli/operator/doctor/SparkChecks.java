package dev.larder.internal.cli.operator.doctor;

import dev.larder.internal.cli.operator.doctor.Findings.Level;
import dev.larder.internal.cli.operator.site.Site;
import dev.larder.internal.cli.operator.site.SparkSite;
import dev.larder.internal.pmem.DaxCheck;
import dev.larder.internal.pmem.LinuxKernel;
import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.driver.SettingsReview;
import dev.larder.spark.internal.oap.OapLayout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Checks that applications with this {@code spark-defaults.conf} would use the cache. */
record SparkChecks(Site site, Findings findings) {
  private static final String PLUGIN = "dev.larder.spark.LarderPlugin";
  private static final List<String> LISTS_OF_JARS =
      List.of(
          "spark.files",
          "spark.jars",
          "spark.yarn.dist.files",
          "spark.yarn.dist.jars",
          "spark.driver.extraClassPath",
          "spark.executor.extraClassPath");

  void run() throws IOException {
    SparkSite spark = site.spark().orElse(null);
    if (spark == null) {
      explainMissingDefaults();
      return;
    }
    checkEncoding(spark);
    checkPlugin(spark);
    checkJars(spark);
    checkOapJars(spark);
    checkReaders(spark);
    SettingsReview review = SettingsReview.of(spark.settings());
    String edit = "Correct it in " + spark.file() + ".";
    review
        .errors()
        .forEach(
            error ->
                findings.add(Level.FAULT, "Applications will not start: " + error + ".", edit));
    review.mistyped().forEach(mistake -> findings.add(Level.WARNING, mistake, edit));
    if (!review.ignored().isEmpty()) {
      findings.add(
          Level.NOTE,
          "These OAP settings have no effect: " + String.join(", ", review.ignored()) + ".",
          "Remove them when you like.");
    }
    if (review.errors().isEmpty()) {
      checkOap(spark);
    }
    findings.addOkUnlessWarned(spark.file() + " turns Larder on.");
  }

  private void explainMissingDefaults() throws IOException {
    Path home = site.sparkHome();
    if (site.sparkConf() == null) {
      findings.add(
          Level.NOTE,
          "No spark-defaults.conf was found.",
          "Set SPARK_HOME, or name its folder with --spark-conf.");
    } else if (home != null && Jars.named("spark-core_", List.of(home + "/jars/*")).isEmpty()) {
      findings.add(
          Level.WARNING,
          "SPARK_HOME is '" + home + "', which has no jars/spark-core_*.jar.",
          "Point it at the folder that holds Spark's bin/ and jars/.");
    } else {
      findings.add(
          Level.NOTE,
          "%s has no spark-defaults.conf, so Larder is off, except in applications that turn it on."
              .formatted(site.sparkConf()),
          "To turn it on for all, create that file with the line 'spark.plugins %s', and put Larder's jar in Spark's jars/."
              .formatted(PLUGIN));
    }
  }

  private void checkEncoding(SparkSite spark) {
    if (spark.settings().keySet().stream()
        .anyMatch(key -> key.matches("(?s)\\uFEFFspark\\..*|.*\\x00.*"))) {
      findings.add(
          Level.FAULT,
          "Spark ignores settings in "
              + spark.file()
              + ", as it has a byte-order mark or is in UTF-16.",
          "Save it as plain UTF-8.");
    }
  }

  private void checkPlugin(SparkSite spark) {
    if (spark.items("spark.plugins").contains(PLUGIN)) {
      return;
    }
    String remedy = "Add " + PLUGIN + " to spark.plugins, with no comment after it.";
    if (spark.items("spark.sql.extensions").contains("org.apache.spark.sql.OapExtensions")) {
      findings.add(
          Level.WARNING,
          "OapExtensions alone neither binds executors nor sends splits to their nodes.",
          remedy);
    } else {
      findings.add(Level.WARNING, "Larder is off, except in applications that turn it on.", remedy);
    }
  }

  private void checkJars(SparkSite spark) throws IOException {
    Path home = site.sparkHome();
    if (home == null) {
      return;
    }
    List<String> entries = new ArrayList<>(spark.items("spark.jars"));
    entries.add(home + "/jars/*");
    entries.addAll(
        List.of(spark.settings().getOrDefault("spark.driver.extraClassPath", "").split(":", -1)));
    List<String> larder = Jars.named("larder-spark-", entries);
    for (String core : Jars.named("spark-core_", entries)) {
      String wanted = Jars.pluginFor(core);
      if (wanted == null) {
        findings.add(
            Level.FAULT,
            "Larder has no jar for " + core + ", and stays off.",
            "docs/compatibility.md lists the versions.");
        continue;
      }

      boolean byCoordinates =
          spark.items("spark.jars.packages").stream().anyMatch(name -> name.contains(wanted));
      // The jar for the other Spark line does no harm, but two releases for this one do.
      if (!byCoordinates && larder.stream().filter(name -> name.startsWith(wanted)).count() != 1) {
        findings.add(
            Level.FAULT,
            "This Spark needs the jar %s, and has %s."
                .formatted(wanted, larder.isEmpty() ? "none" : larder),
            "Put one release of it in "
                + home.resolve("jars")
                + ". docs/compatibility.md lists the jars that exist.");
      }
    }
    for (String oap : Jars.named("oap-", entries)) {
      findings.add(
          Level.FAULT,
          oap + " is on the class path, and has classes of the same names as Larder's.",
          "Remove it.");
    }
  }

  /** A setting may name OAP's jar after the file is gone, and Spark may then refuse to start. */
  private void checkOapJars(SparkSite spark) {
    for (String key : LISTS_OF_JARS) {
      String separator = key.endsWith("ClassPath") ? ":" : ",";
      for (String entry : spark.settings().getOrDefault(key, "").split(separator, -1)) {
        if (entry.strip().matches("(.*/)?oap-[^/]*\\.jar(#.*)?")) {
          findings.add(
              key.endsWith("ClassPath") ? Level.WARNING : Level.FAULT,
              "%s names %s, which is one of OAP's jars.".formatted(key, entry.strip()),
              "Take it out of that setting in " + spark.file() + ".");
        }
      }
    }
  }

  private void checkReaders(SparkSite spark) {
    String v1 = "spark.sql.sources.useV1SourceList";
    for (String format : List.of("parquet", "orc")) {
      if (spark.settings().containsKey(v1)
          && spark.items(v1).stream().noneMatch(format::equalsIgnoreCase)) {
        findings.add(
            Level.WARNING,
            "Spark reads " + format + " by DataSource V2, which is not cached.",
            "Add " + format + " to " + v1 + ".");
      }
    }
    for (String key :
        List.of(
            "spark.sql.parquet.enableVectorizedReader",
            "spark.sql.orc.enableVectorizedReader",
            "spark.sql.hive.convertMetastoreParquet",
            "spark.sql.hive.convertMetastoreOrc")) {
      if (spark.items(key).stream().anyMatch("false"::equalsIgnoreCase)) {
        findings.add(
            Level.WARNING, key + " is false, so those scans are not cached.", "Remove that line.");
      }
    }
  }

  private void checkOap(SparkSite spark) throws IOException {
    SettingValues values = SettingValues.ofSpark(spark.settings()::get);
    if (spark.settings().keySet().stream().anyMatch(key -> key.contains(".oap."))) {
      for (String key :
          List.of(
              "spark.memory.offHeap.size",
              "spark.executor.memoryOverhead",
              "spark.yarn.executor.memoryOverhead")) {
        if (spark.settings().containsKey(key)) {
          findings.add(
              Level.NOTE,
              "OAP took its cache out of " + key + ". Larder's is outside the executor.",
              "You can shrink it by that much.");
        }
      }
    }
    if (OapLayout.of(values) instanceof OapLayout layout && layout.usesPmem()) {
      Path folder = Objects.requireNonNull(spark.file().toAbsolutePath().getParent());
      OapLayout.pmemFolders(values, List.of(folder)).forEach(this::checkPmem);
    }
  }

  private void checkPmem(int node, Path folder) {
    try {
      new DaxCheck(LinuxKernel.local(), folder, node).check();
    } catch (IOException e) {
      findings.add(
          Level.WARNING,
          String.valueOf(e.getMessage()),
          "Until then it is used as an ordinary folder, if it exists.");
    }
  }
}
