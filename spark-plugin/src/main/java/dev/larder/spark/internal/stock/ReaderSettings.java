package dev.larder.spark.internal.stock;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.shim.DetachedSession;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/**
 * The only settings that a reader gets when its values go into the cache or an index. {@link
 * SettingRole} chooses them.
 *
 * @param hadoop the SparkContext's Hadoop settings that the session does not override
 * @param zone the session's time zone, which has a default that differs between machines
 */
public record ReaderSettings(
    Map<String, String> sql, Map<String, String> hadoop, Map<String, String> options, String zone)
    implements Serializable {
  static final String ZONE = "spark.sql.session.timeZone";
  private static final String PARQUET = "parquet.";

  /** Spark's readers take these from the task that runs them, and all others from the plan. */
  private static final List<String> OF_THE_TASK =
      List.of("spark.sql.variant.allowReadingShredded", "spark.test.forceNoRebase");

  /**
   * With one of these settings a reader gives only some of a file's rows, whatever the query asks.
   */
  private static final List<String> CHOOSE_ROWS =
      List.of(
          "parquet.read.filter",
          "parquet.private.read.filter.predicate",
          "orc.kryo.sarg",
          "orc.max.file.length");

  /**
   * Picks a reader's settings out of all.
   *
   * @param merged all the settings in one configuration, which resolves Hadoop's variables
   */
  static ReaderSettings of(ConfSnapshot.Settings all, Configuration merged) {
    Map<String, String> context = new HashMap<>(all.context());
    context.keySet().removeAll(all.session().keySet());
    return new ReaderSettings(
        pick(all.session(), SettingRole::ofSetting, merged),
        pick(context, SettingRole::ofSetting, merged),
        pick(all.options(), SettingRole::ofOption, merged),
        all.zone());
  }

  /** Picks the settings of a reader that knows no Spark, and only Parquet's own. */
  public static ReaderSettings ofParquet(Configuration conf) {
    Map<String, String> all = new HashMap<>();
    conf.getPropsWithPrefix(PARQUET).forEach((key, value) -> all.put(PARQUET + key, value));
    return new ReaderSettings(Map.of(), pick(all, SettingRole::ofSetting, conf), Map.of(), "");
  }

  /** The name of a setting by which a relation's reader would leave rows out, or null. */
  public static @Nullable String thatChoosesRows(HadoopFsRelation relation) {
    SparkSession spark = relation.sparkSession();
    return CHOOSE_ROWS.stream()
        .filter(
            key ->
                relation.options().contains(key)
                    || spark.sessionState().conf().contains(key)
                    || spark.sparkContext().hadoopConfiguration().getRaw(key) != null)
        .findFirst()
        .orElse(null);
  }

  /** These settings, with some of the session's replaced. */
  public ReaderSettings with(Map<String, String> replaced) {
    Map<String, String> changed = new TreeMap<>(sql);
    changed.putAll(replaced);
    return new ReaderSettings(changed, hadoop, options, zone);
  }

  /** These settings, without the options whose names pass a test. */
  public ReaderSettings withoutOptions(Predicate<String> isWithheld) {
    Map<String, String> kept = new TreeMap<>(options);
    kept.keySet().removeIf(isWithheld);
    return new ReaderSettings(sql, hadoop, kept, zone);
  }

  public SQLConf newSqlConf() {
    SQLConf conf = DetachedSession.conf(sql);
    conf.settings().put(ZONE, zone);
    return conf;
  }

  /** A Hadoop configuration of these settings, merged in the order in which Spark merges them. */
  public Configuration newHadoopConf() {
    Configuration conf = new Configuration(false);
    List.of(hadoop, sql, options).forEach(settings -> settings.forEach(conf::set));
    return conf;
  }

  /** Whether a task agrees with these on the settings that readers take from their task. */
  boolean agreeWith(SQLConf task) {
    return OF_THE_TASK.stream()
        .allMatch(key -> Objects.equals(sql.get(key), task.settings().get(key)));
  }

  /** A digest of the keyed settings. Stored keys hold it, so its input must not change. */
  public String digest() {
    Map<String, String> keyed = new TreeMap<>();
    sql.forEach((key, value) -> note(keyed, "setting ", key, value, SettingRole.ofSetting(key)));
    // One of Spark's own names has another effect in Hadoop's configuration than in the session.
    hadoop.forEach(
        (key, value) ->
            note(
                keyed,
                key.startsWith("spark.") ? "hadoop " : "setting ",
                key,
                value,
                SettingRole.ofSetting(key)));
    options.forEach((key, value) -> note(keyed, "option ", key, value, SettingRole.ofOption(key)));
    StringBuilder text = new StringBuilder();
    keyed.forEach((key, value) -> text.append(key).append('\0').append(value).append('\0'));
    return Digest.text(text.toString()) + "\0" + zone;
  }

  private static void note(
      Map<String, String> keyed, String source, String key, String value, SettingRole role) {
    if (role == SettingRole.KEYED) {
      keyed.put(source + key, value);
    }
  }

  private static Map<String, String> pick(
      Map<String, String> all, Function<String, SettingRole> roles, Configuration merged) {
    Map<String, String> picked = new TreeMap<>();
    all.forEach(
        (key, value) -> {
          if (value != null && roles.apply(key) != SettingRole.WITHHELD) {
            picked.put(key, value.contains("${") ? merged.get(key, value) : value);
          }
        });
    return picked;
  }
}
