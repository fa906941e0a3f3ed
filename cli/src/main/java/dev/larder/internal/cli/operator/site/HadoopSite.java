package dev.larder.internal.cli.operator.site;

import dev.larder.yarn.LarderAuxService;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/** A NodeManager's configuration, as it reads it from a folder. */
public record HadoopSite(Path file, Configuration conf) {
  /** Reads a configuration folder. The result is empty if it has no {@code yarn-site.xml}. */
  public static Optional<HadoopSite> in(Path folder) throws IOException {
    Path file = folder.resolve("yarn-site.xml");
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    Configuration conf = new YarnConfiguration();
    // The service looks for persistent-memory.xml on its class path, which has this folder.
    conf.setClassLoader(new URLClassLoader(new URL[] {folder.toUri().toURL()}));
    if (Files.exists(folder.resolve("core-site.xml"))) {
      addTo(conf, folder.resolve("core-site.xml"));
    }
    addTo(conf, file);
    return Optional.of(new HadoopSite(file, conf));
  }

  /** Reads a file in Hadoop's XML format at once, so that a mistake in it shows here. */
  public static void addTo(Configuration conf, Path file) throws IOException {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      throw new IOException(
          file + " is missing, or cannot be read. Check the path and its permissions");
    }
    conf.addResource(file.toUri().toURL());
    try {
      conf.size();
    } catch (RuntimeException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw new IOException(
          file
              + " is not well-formed: "
              + String.valueOf(cause.getMessage()).replaceAll("\\s+", " "),
          e);
    }
  }

  public boolean listsService() {
    return conf.getTrimmedStringCollection(YarnConfiguration.NM_AUX_SERVICES)
        .contains(LarderAuxService.NAME);
  }
}
