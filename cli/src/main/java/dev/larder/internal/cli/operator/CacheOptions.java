package dev.larder.internal.cli.operator;

import dev.larder.internal.cli.operator.local.LocalCache;
import dev.larder.internal.cli.operator.local.LocalCaches;
import dev.larder.internal.cli.operator.site.Site;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.UsageError;
import dev.larder.internal.entry.SourcePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where to look for the node's caches, and whether to print JSON. */
final class CacheOptions {
  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description =
          "A cache's folder, or one that holds caches. Default: where Hadoop's and Spark's settings say, and the usual places.")
  @Nullable Path dir;

  @Option(
      names = "--hadoop-conf",
      paramLabel = "DIR",
      description = "The folder of yarn-site.xml. Default: HADOOP_CONF_DIR.")
  @Nullable Path hadoopConf;

  @Option(
      names = "--spark-conf",
      paramLabel = "DIR",
      description =
          "The folder of spark-defaults.conf. Default: SPARK_CONF_DIR, or conf in SPARK_HOME.")
  @Nullable Path sparkConf;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  Site site() {
    requireFolder("--hadoop-conf", hadoopConf, "yarn-site.xml");
    requireFolder("--spark-conf", sparkConf, "spark-defaults.conf");
    requireNotEmpty("--dir", dir);
    return Site.of(System.getenv(), hadoopConf, sparkConf);
  }

  private static void requireFolder(String option, @Nullable Path given, String file) {
    requireNotEmpty(option, given);
    if (given != null && !Files.isDirectory(given)) {
      throw new UsageError(
          "%s is not a folder. Give %s the folder that holds %s.".formatted(given, option, file));
    }
  }

  /** Refuses an empty path, as from an unset shell variable: it would mean the current folder. */
  static void requireNotEmpty(String option, @Nullable Path given) {
    if (given != null && given.toString().isBlank()) {
      throw new UsageError(option + " is empty. Give a path, or leave the option out.");
    }
  }

  /** Finds at least one cache, and warns of whatever looked like one and is left out. */
  List<LocalCache> find(Consumer<String> warnings) throws IOException {
    Site site = site();
    List<Path> places;
    try {
      places = dir == null ? site.cacheParents() : List.of(dir);
    } catch (IllegalArgumentException e) {
      throw new UsageError(String.valueOf(e.getMessage()));
    }
    LocalCaches caches = LocalCaches.in(places);
    caches.passedOver().forEach(reason -> warnings.accept(reason + "."));
    if (!caches.found().isEmpty()) {
      return caches.found();
    } else if (!caches.ofOthers().isEmpty()) {
      throw new IOException(
          Failures.printable(
              "there is no cache of yours in %s, only other users': %s. Use sudo to reach those."
                  .formatted(places, caches.ofOthers())));
    }
    throw new IOException(
        Failures.printable(
            "there is no cache in %s. Name its folder with --dir, or give --cluster for a YARN cluster's."
                .formatted(places)));
  }

  /** The spellings of the paths that a person typed, or everything if there are none. */
  List<SourcePath> spellingsOf(List<String> typed) throws IOException {
    boolean hasRelative = typed.stream().anyMatch(path -> !path.matches("(?s)[/~].*|[^/]+:.*"));
    String defaultFs =
        hasRelative
            ? site().hadoop().map(found -> found.conf().getTrimmed("fs.defaultFS", "")).orElse("")
            : "";
    return new PathSpellings(
            Path.of("").toAbsolutePath(),
            Path.of(System.getProperty("user.home")),
            defaultFs.matches("(?!file:)\\w+://.+")
                ? defaultFs + "/user/" + ClusterOptions.userName()
                : "")
        .ofAll(typed);
  }
}
