package dev.larder.spark.internal.source;

import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.oap.OapSettings;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/**
 * What the session's settings, Larder's and OAP's, let a scan cache.
 *
 * @param isRaw whether the scan caches the files' own bytes rather than decoded columns
 * @param whyNot why the scan caches nothing, or null if it caches
 */
public record CachingChoice(boolean isRaw, @Nullable String whyNot) {
  public static CachingChoice of(FileSourceScanExec scan, SourceFormat format) {
    return of(
        scan.relation().sparkSession().sessionState().conf(),
        format,
        scan.tableIdentifier().isDefined() ? scan.tableIdentifier().get().unquotedString() : null,
        () ->
            Scala.toJava(scan.relation().location().rootPaths()).stream()
                .map(root -> SourcePath.of(root.toUri()))
                .toList());
  }

  /** The choice for a table that has these folders, and a name unless it is read by its path. */
  public static CachingChoice of(
      SQLConf conf, SourceFormat format, @Nullable String table, Supplier<List<SourcePath>> roots) {
    SettingValues values = SessionSettings.of(conf);
    OapSettings.Format oap = switches(format);
    boolean oapWantsRaw = values.get(oap.raw());
    boolean isRaw =
        values.isSet(SparkSettings.CONTENT)
            ? values.get(SparkSettings.CONTENT).equals("raw")
            : oapWantsRaw;
    boolean oapDecides = !values.isSet(SparkSettings.CACHE);
    if (!values.get(SparkSettings.CACHE)) {
      return new CachingChoice(isRaw, SparkSettings.CACHE.key() + " is false");
    } else if (oapDecides && !oapWantsRaw && !values.get(oap.decoded())) {
      return new CachingChoice(isRaw, values.nameOf(oap.decoded()) + " is false");
    } else if (oapDecides && values.get(OapSettings.STRATEGY).equals("simple")) {
      return new CachingChoice(isRaw, OapSettings.STRATEGY.key() + " is simple");
    }
    Setting<String> list =
        values.isSet(SparkSettings.TABLES) ? SparkSettings.TABLES : OapSettings.TABLES;
    String names = values.get(list);
    boolean applies =
        list.equals(SparkSettings.TABLES) ? !names.isEmpty() : values.get(OapSettings.TABLES_ON);
    boolean isListed =
        !applies
            || Stream.of(names.split("[,;]", -1))
                .anyMatch(name -> isNamed(table, roots, name.strip()));
    return new CachingChoice(isRaw, isListed ? null : "the table is not in " + list.key());
  }

  /** Why the whole format is left to Spark, indexes included, or null if it is not. */
  public static @Nullable String whyFormatIsOff(SQLConf conf, SourceFormat format) {
    SettingValues values = SessionSettings.of(conf);
    Setting<Boolean> enabled = switches(format).enabled();
    return values.get(enabled) ? null : values.nameOf(enabled) + " is false";
  }

  public boolean isOn() {
    return whyNot == null;
  }

  private static OapSettings.Format switches(SourceFormat format) {
    return format == SourceFormat.ORC ? OapSettings.ORC : OapSettings.PARQUET;
  }

  /**
   * Whether a name is that of the scan's table, with or without database, or of a parent folder.
   */
  private static boolean isNamed(
      @Nullable String table, Supplier<List<SourcePath>> roots, String name) {
    if (name.matches("(?s)([A-Za-z][A-Za-z0-9+.-]*:)?/.*")) {
      return roots.get().stream().allMatch(SourcePath.parse(name)::contains);
    }
    return table != null
        && ("." + table)
            .toLowerCase(Locale.ROOT)
            .endsWith("." + name.replace("`", "").toLowerCase(Locale.ROOT));
  }
}
