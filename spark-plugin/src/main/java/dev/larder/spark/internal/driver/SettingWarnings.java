package dev.larder.spark.internal.driver;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.settings.Setting;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells users of the settings that they have set in vain. None is an error, because programs that
 * set them have always run. Each warning is logged once, and stays on Larder's tab.
 */
public final class SettingWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(SettingWarnings.class);
  private static final int MAX_WARNINGS = 100;

  private final Map<String, String> atStart;
  private volatile @Nullable Object lastReviewed;

  @GuardedBy("this")
  private final Set<String> given = new LinkedHashSet<>();

  SettingWarnings(Map<String, String> atStart) {
    this.atStart = Map.copyOf(atStart);
  }

  /** Reviews a session's settings. It is cheap while they stay as they are. */
  public void review(SQLConf conf) {
    scala.collection.immutable.Map<String, String> session = conf.getAllConfs();
    if (!session.equals(lastReviewed)) {
      lastReviewed = session;
      review(Scala.toJavaMap(session));
    }
  }

  /** Warns of whichever of these settings of a session have no effect, and returns the warnings. */
  public List<String> review(Map<String, String> session) {
    List<String> warnings = new ArrayList<>(SettingsReview.of(session).warnings());
    for (Setting<?> setting : SettingsReview.declared()) {
      for (String name : setting.isPerSession() ? List.<String>of() : setting.names()) {
        String value = session.get(name);
        if (value != null && !value.equals(atStart.get(name)) && !value.equals(inForce(setting))) {
          warnings.add(tooLate(setting, name, value));
        }
      }
    }
    remember(warnings);
    return warnings;
  }

  synchronized List<String> all() {
    return List.copyOf(given);
  }

  private String inForce(Setting<?> setting) {
    return setting.names().stream()
        .map(atStart::get)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(setting.defaultText());
  }

  private String tooLate(Setting<?> setting, String name, String value) {
    String inForce = inForce(setting);
    return String.format(
        "%s=%s has no effect, because Larder reads it only when the application starts, and it"
            + " was %s then. Set it with --conf or in spark-defaults.conf, and start again.",
        name, value, inForce.isEmpty() ? "not set" : inForce);
  }

  private synchronized void remember(List<String> warnings) {
    for (String warning : warnings) {
      if (given.size() < MAX_WARNINGS && given.add(warning)) {
        LOG.warn(warning);
      }
    }
  }
}
