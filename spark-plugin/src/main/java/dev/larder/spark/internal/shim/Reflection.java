package dev.larder.spark.internal.shim;

import com.google.common.primitives.Primitives;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Calls the classes of a table format by name. Larder cannot link to them, since a format is
 * optional, and may be in a class loader that Larder's own does not see. A method's exception
 * passes through as it is.
 */
public final class Reflection {
  /** By name, the methods of a class, then those of its superclasses and interfaces. */
  private static final ClassValue<Map<String, List<Method>>> METHODS =
      new ClassValue<>() {
        @Override
        protected Map<String, List<Method>> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private Reflection() {}

  /** The class of this name, as an object's own class sees it. */
  public static Class<?> classBeside(Object neighbour, String name) {
    try {
      return Class.forName(name, true, neighbour.getClass().getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("it has no class " + name, e);
    }
  }

  /** The single instance of one of Scala's objects. */
  public static Object scalaObject(Object neighbour, String name) {
    return constant(classBeside(neighbour, name + "$"), "MODULE$");
  }

  /** The value of a public static field. */
  public static Object constant(Class<?> type, String name) {
    try {
      return Objects.requireNonNull(type.getField(name).get(null));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(type.getName() + " has no constant " + name, e);
    }
  }

  /** Whether an object is of the class of this name, or of a subclass. */
  public static boolean isA(Object value, String className) {
    return Stream.<Class<?>>iterate(value.getClass(), Objects::nonNull, Class::getSuperclass)
        .anyMatch(type -> type.getName().equals(className));
  }

  public static boolean has(Object target, String method) {
    return !methods(target.getClass(), method).isEmpty();
  }

  /** Calls a method whose result is never null. A class as the target stands for a static call. */
  public static Object call(Object target, String name, @Nullable Object... arguments) {
    return Objects.requireNonNull(callNullable(target, name, arguments), name);
  }

  public static @Nullable Object callNullable(
      Object target, String name, @Nullable Object... arguments) {
    Class<?> type = target instanceof Class<?> owner ? owner : target.getClass();
    for (Method method : methods(type, name)) {
      if (accepts(method, arguments)) {
        return invoke(method, target, arguments);
      }
    }
    throw new IllegalStateException(type.getName() + " has no fitting method " + name);
  }

  /** Calls the constructor that takes these arguments. */
  public static Object create(Class<?> type, @Nullable Object... arguments) {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (accepts(constructor, arguments)) {
        constructor.setAccessible(true);
        try {
          return constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
          throw unwrapped(e);
        }
      }
    }
    throw new IllegalStateException(type.getName() + " has no fitting constructor");
  }

  /** An object of an interface that answers some calls itself, and passes the rest to another. */
  public static Object override(Class<?> type, Object original, Answers answers) {
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, given) -> {
          @Nullable Object[] arguments = given == null ? new Object[0] : given;
          Object answer = answers.to(method.getName(), arguments);
          return answer == null ? invoke(method, original, arguments) : answer;
        });
  }

  /** What an object from {@link #override} does differently. */
  public interface Answers {
    /** The result of a call, or null to pass it on. */
    @Nullable Object to(String method, @Nullable Object[] arguments);
  }

  private static @Nullable Object invoke(
      Method method, Object target, @Nullable Object[] arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw unwrapped(e);
    }
  }

  private static RuntimeException unwrapped(ReflectiveOperationException e) {
    return e instanceof InvocationTargetException && e.getCause() != null
        ? Scala.unchecked(e.getCause())
        : new IllegalStateException(e);
  }

  private static List<Method> methods(Class<?> type, String name) {
    return METHODS.get(type).computeIfAbsent(name, unused -> find(type, name));
  }

  private static List<Method> find(Class<?> type, String name) {
    return Stream.concat(
            Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .flatMap(owner -> Stream.of(owner.getDeclaredMethods())),
            Stream.of(type.getMethods()))
        .filter(method -> method.getName().equals(name) && method.trySetAccessible())
        .distinct()
        .toList();
  }

  private static boolean accepts(Executable method, @Nullable Object[] arguments) {
    Class<?>[] types = method.getParameterTypes();
    boolean fits = types.length == arguments.length;
    for (int i = 0; fits && i < types.length; i++) {
      fits =
          arguments[i] == null
              ? !types[i].isPrimitive()
              : Primitives.wrap(types[i]).isInstance(arguments[i]);
    }
    return fits;
  }
}
