package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.process.Release;
import dev.larder.internal.launch.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The binary release has its own README, and a manual that can be read without the source. */
public class ReleaseManualIT {
  private static final Pattern LINK = Pattern.compile("]\\((?!\\w+:)([^)#]*)#?([^)]*)\\)");

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void everyLinkLeadsToAFileAndAHeadingInTheRelease() throws Exception {
    Path release = Checkout.current().home().resolve("release");
    Path home = Release.unpackIn(folder.getRoot().toPath()).home();
    assertEquals(
        Files.readString(release.resolve("README.md")),
        Files.readString(home.resolve("README.md")));

    List<String> broken = new ArrayList<>();
    try (Stream<Path> files = Files.walk(home)) {
      for (Path page : files.filter(file -> file.toString().endsWith(".md")).toList()) {
        for (MatchResult link : LINK.matcher(prose(page)).results().toList()) {
          Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
          if (!Files.exists(target)
              || !(link.group(2).isEmpty() || anchors(target).contains(link.group(2)))) {
            broken.add(home.relativize(page) + ": " + link.group());
          }
        }
      }
    }
    assertEquals(List.of(), broken);
  }

  @Test
  public void theReadmeNeedsNoBuildAndSetsWhatItsCommandsUse() throws IOException {
    String readme = Files.readString(Checkout.current().home().resolve("release/README.md"));
    assertFalse(readme.contains("mvn") || readme.contains("Maven"));
    assertTrue(readme.split("```sh\n", -1)[1].startsWith("export SPARK_HOME="));
    assertTrue(readme.contains("$SPARK_HOME/bin/pyspark --jars "));
  }

  /** A page without its blocks of code, in which nothing is a link or a heading. */
  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }

  /** The anchors that GitHub makes of a page's headings. */
  private static List<String> anchors(Path page) throws IOException {
    return prose(page)
        .lines()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").strip().replace(' ', '-'))
        .toList();
  }
}
