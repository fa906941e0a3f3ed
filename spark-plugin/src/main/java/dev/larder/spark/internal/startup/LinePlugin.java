package dev.larder.spark.internal.startup;

import dev.larder.spark.internal.shim.LineCopies;
import java.util.List;
import org.apache.spark.api.plugin.SparkPlugin;
import org.apache.spark.sql.SparkSessionExtensions;

/**
 * The plugin as it is built for one Spark line. The entry points that Spark knows by name are in
 * both lines' jars, and either copy may be loaded, so they do nothing but call the one that fits.
 */
public interface LinePlugin extends SparkPlugin {
  /** Whether this build is for the running Spark. */
  boolean fits();

  /** Turns Larder on in a session, with or without {@code spark.plugins}. */
  void extend(SparkSessionExtensions extensions);

  /** Waits for this process's background fills, and returns whether none is left. */
  boolean awaitFills(long timeoutMillis);

  /** The build for the running Spark, or else any other, which then says why Larder is off. */
  static LinePlugin choose() {
    List<LinePlugin> builds =
        LineCopies.of("startup.ThisLine").stream().map(LinePlugin::create).toList();
    return builds.stream().filter(LinePlugin::fits).findFirst().orElseGet(() -> builds.get(0));
  }

  private static LinePlugin create(String name) {
    try {
      return Class.forName(name).asSubclass(LinePlugin.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot load " + name + ". Copy Larder's jar again", e);
    }
  }
}
