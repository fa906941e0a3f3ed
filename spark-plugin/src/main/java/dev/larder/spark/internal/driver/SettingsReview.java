package dev.larder.spark.internal.driver;

import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.SettingValues;
import dev.larder.internal.settings.ValueType;
import dev.larder.spark.internal.oap.OapLayout;
import dev.larder.spark.internal.oap.OapSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What is wrong with a set of Spark's settings, as far as Larder is concerned.
 *
 * @param errors values that cannot be used
 * @param mistyped a warning for each unknown key under Larder's prefix
 * @param ignored OAP's keys that have no effect
 */
public record SettingsReview(List<String> errors, List<String> mistyped, List<String> ignored) {
  /** The plugin's own settings and OAP's. */
  public static List<Setting<?>> declared() {
    return Stream.concat(SparkSettings.group().all().stream(), OapSettings.group().all().stream())
        .toList();
  }

  public static boolean isDeclared(String key) {
    return declared().stream().anyMatch(setting -> setting.names().contains(key));
  }

  public static SettingsReview of(Map<String, String> settings) {
    SettingValues values = SettingValues.ofSpark(settings::get);
    Map<String, ValueType<?>> types = new HashMap<>();
    declared().forEach(setting -> setting.names().forEach(name -> types.put(name, setting.type())));
    SettingsReview review =
        new SettingsReview(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (String key : new TreeSet<>(settings.keySet())) {
      ValueType<?> type = types.get(key);
      if (type != null) {
        review.attempt(() -> values.find(key, type));
      } else if (key.toLowerCase(Locale.ROOT).matches("spark\\.(sql\\.)?larder\\..*")) {
        review.mistyped.add(SparkSettings.group().warningForUnknown(key));
      } else if (key.startsWith(OapSettings.PREFIX) || key.startsWith("spark.oap.")) {
        review.ignored.add(key);
      }
    }
    if (review.errors.isEmpty()) {
      review.attempt(() -> OapLayout.of(values));
    }
    return review;
  }

  private void attempt(Runnable check) {
    try {
      check.run();
    } catch (IllegalArgumentException e) {
      errors.add(String.valueOf(e.getMessage()));
    }
  }

  /** The warnings to log. */
  public List<String> warnings() {
    List<String> lines = new ArrayList<>(mistyped);
    if (!ignored.isEmpty()) {
      lines.add("These OAP settings have no effect in Larder: " + String.join(", ", ignored));
    }
    return lines;
  }
}
