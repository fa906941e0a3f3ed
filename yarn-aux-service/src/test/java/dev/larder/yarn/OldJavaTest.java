package dev.larder.yarn;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.host.ServiceMetadata;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.api.AuxiliaryService;
import org.junit.Test;

/** What a NodeManager on Java 8 needs of the classes that its settings name. */
public class OldJavaTest {
  private static final Path CLASSES = Path.of("target/classes");
  private static final String VERSION = "java.specification.version";
  private static final int JAVA_8 = 52;

  @Test
  public void everyClassOfThePublicPackageIsJava8Bytecode() throws IOException {
    List<String> names = new ArrayList<>();
    for (File file : CLASSES.resolve("dev/larder/yarn").toFile().listFiles(File::isFile)) {
      names.add(file.getName());
      int major = ByteBuffer.wrap(Files.readAllBytes(file.toPath())).getShort(6);
      assertEquals(file.getName(), JAVA_8, major);
    }
    assertTrue(
        names.containsAll(List.of("LarderAuxService.class", "LarderFilterInitializer.class")));
  }

  @Test
  public void java11IsTheFirstThatMeetsTheRequirement() {
    List.of("1.8", "9", "10").forEach(old -> assertFalse(old, JavaRequirement.isMetBy(old)));
    List.of("11", "17", "25").forEach(good -> assertTrue(good, JavaRequirement.isMetBy(good)));
  }

  @Test
  public void onJava8TheServiceLoadsNothingNewerAndTellsContainersWhy() throws Exception {
    List<String> newer = new ArrayList<>();
    String actual = System.setProperty(VERSION, "1.8");
    try (URLClassLoader loader = entryClassesOnly(newer);
        AuxiliaryService service =
            (AuxiliaryService)
                loader.loadClass(LarderAuxService.class.getName()).getConstructor().newInstance()) {
      service.init(new YarnConfiguration());
      service.start();
      String problem = JavaRequirement.problem();
      assertTrue(problem, problem.contains("Java 1.8, and Larder's service needs Java 11"));
      assertArrayEquals(ServiceMetadata.failed(problem), service.getMetaData().array());
    } finally {
      System.setProperty(VERSION, actual);
    }
    assertEquals(List.of(), newer);
  }

  /** Loads the public package anew, and notes each request for another of Larder's classes. */
  private static URLClassLoader entryClassesOnly(List<String> others) throws IOException {
    return new URLClassLoader(
        new URL[] {CLASSES.toUri().toURL()}, OldJavaTest.class.getClassLoader()) {
      @Override
      protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.matches("dev\\.larder\\.yarn\\.[^.]+")) {
          Class<?> loaded = findLoadedClass(name);
          return loaded != null ? loaded : findClass(name);
        }
        if (name.startsWith("dev.larder.")) {
          others.add(name);
        }
        return super.loadClass(name, resolve);
      }
    };
  }
}
