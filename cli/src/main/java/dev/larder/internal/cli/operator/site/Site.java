package dev.larder.internal.cli.operator.site;

import dev.larder.internal.cli.operator.local.LocalCaches;
import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.yarn.internal.ServiceSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where Hadoop and Spark are on this machine. None of the folders need exist. */
public record Site(
    Path hadoopConf,
    @Nullable Path hadoopHome,
    @Nullable Path sparkConf,
    @Nullable Path sparkHome) {
  /** Takes the folders that are given, and the others from Hadoop's and Spark's variables. */
  public static Site of(
      Map<String, String> environment, @Nullable Path hadoopConf, @Nullable Path sparkConf) {
    Function<String, Optional<Path>> variable =
        name ->
            Optional.ofNullable(environment.get(name))
                .filter(text -> !text.isBlank())
                .map(Path::of);
    Optional<Path> hadoopHome =
        variable.apply("HADOOP_YARN_HOME").or(() -> variable.apply("HADOOP_HOME"));
    Optional<Path> sparkHome = variable.apply("SPARK_HOME");
    return new Site(
        Optional.ofNullable(hadoopConf)
            .or(() -> variable.apply("HADOOP_CONF_DIR"))
            .or(() -> variable.apply("YARN_CONF_DIR"))
            .or(() -> hadoopHome.map(home -> home.resolve("etc/hadoop")))
            .orElse(Path.of("/etc/hadoop/conf")),
        hadoopHome.orElse(null),
        Optional.ofNullable(sparkConf)
            .or(() -> variable.apply("SPARK_CONF_DIR"))
            .or(() -> sparkHome.map(home -> home.resolve("conf")))
            .orElse(null),
        sparkHome.orElse(null));
  }

  public Optional<HadoopSite> hadoop() throws IOException {
    return HadoopSite.in(hadoopConf);
  }

  public Optional<SparkSite> spark() throws IOException {
    return sparkConf == null ? Optional.empty() : SparkSite.in(sparkConf);
  }

  /**
   * Where this node's caches may be, the likeliest first.
   *
   * @throws IllegalArgumentException if a setting for it cannot be used
   */
  public List<Path> cacheParents() throws IOException {
    Set<Path> parents = new LinkedHashSet<>();
    hadoop()
        .filter(HadoopSite::listsService)
        .ifPresent(site -> parents.add(new ServiceSettings(site.conf()).dir()));
    SettingValues values =
        SettingValues.ofSpark(spark().map(SparkSite::settings).orElse(Map.of())::get);
    Stream.of(SparkSettings.SERVICE_DIR, SparkSettings.CACHE_DIR)
        .flatMap(setting -> values.find(setting).stream())
        .forEach(parents::add);
    parents.addAll(LocalCaches.usualPlaces());
    return List.copyOf(parents);
  }
}
