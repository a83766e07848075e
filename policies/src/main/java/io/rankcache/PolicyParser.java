package io.rankcache;

import io.rankcache.EvictionPolicy.Kind;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;

/** Turns the spelling of a policy into the policy. */
final class PolicyParser {
  static final String LIVE_NAMES = "lru, mru, kru:K, kru:P%, irp, krp:S, random or fifo";

  private PolicyParser() {}

  static EvictionPolicy parse(String text) {
    return parse(text, LIVE_NAMES + ", a replay's complete-lru, caffeine or opt");
  }

  /** As {@link #parse(String)}, but suggests only what a live cache can use. */
  static EvictionPolicy parseForCache(String text) {
    return parse(text, LIVE_NAMES);
  }

  private static EvictionPolicy parse(String text, String choices) {
    String lower = text.toLowerCase(Locale.ROOT);
    return switch (lower) {
      case "lru" -> builtIn(text, Kind.LRU, 0);
      case "mru" -> builtIn(text, Kind.KRU, 1);
      case "irp", "climb" -> builtIn(text, Kind.KRP, 1);
      case "random", "re" -> builtIn(text, Kind.RANDOM, 0);
      case "fifo" -> builtIn(text, Kind.FIFO, 0);
      case "complete-lru" -> builtIn(text, Kind.COMPLETE_LRU, 0);
      case "caffeine" -> builtIn(text, Kind.CAFFEINE, 0);
      case "opt" -> builtIn(text, Kind.OPT, 0);
      default -> {
        if (lower.equals("kru") || lower.startsWith("kru:")) {
          yield text.endsWith("%")
              ? relativeKru(text)
              : builtIn(text, Kind.KRU, count(text, "kru:64 or kru:50%"));
        }
        if (lower.equals("krp") || lower.startsWith("krp:")) {
          yield builtIn(text, Kind.KRP, count(text, "krp:8"));
        }
        yield EvictionPolicy.custom(text, new ClassFactory(constructorOf(text, choices)));
      }
    };
  }

  private static EvictionPolicy builtIn(String text, Kind kind, int parameter) {
    return new EvictionPolicy(text, kind, parameter, null, null);
  }

  private static int count(String text, String example) {
    String digits = text.substring(text.indexOf(':') + 1);
    if (digits.matches("[0-9]+")) {
      BigInteger value = new BigInteger(digits);
      if (value.signum() > 0 && value.bitLength() < Integer.SIZE) {
        return value.intValue();
      }
    }
    throw refusal(text, "needs a whole number from 1 to 2147483647, as in " + example);
  }

  private static EvictionPolicy relativeKru(String text) {
    String digits = text.substring(text.indexOf(':') + 1, text.length() - 1);
    if (digits.matches("[0-9]*\\.?[0-9]+")) {
      BigDecimal percent = new BigDecimal(digits).stripTrailingZeros();
      if (percent.signum() > 0 && percent.compareTo(BigDecimal.valueOf(100)) <= 0) {
        return new EvictionPolicy(text, Kind.KRU, 0, percent, null);
      }
    }
    throw refusal(text, "needs a share above 0% and at most 100%, as in kru:50%");
  }

  /** Finds a user's class without running any of its code. */
  private static Constructor<? extends Ranking> constructorOf(String className, String choices) {
    ClassLoader loader =
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), Ranking.class.getClassLoader());
    try {
      return Class.forName(className, false, loader).asSubclass(Ranking.class).getConstructor();
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException(
          "unknown policy '%s'; use %s, or a Ranking class on the class path"
              .formatted(className, choices),
          e);
    } catch (ClassCastException e) {
      throw refusal(className, "is a class that does not implement " + Ranking.class.getName());
    } catch (NoSuchMethodException e) {
      throw refusal(className, "needs a public constructor without arguments");
    } catch (LinkageError e) {
      throw refusal(className, "cannot be loaded: " + e);
    }
  }

  private static IllegalArgumentException refusal(String text, String reason) {
    return new IllegalArgumentException("policy '" + text + "' " + reason);
  }

  /** A record, so that two policies that name one class are equal. */
  private record ClassFactory(Constructor<? extends Ranking> constructor)
      implements Supplier<Ranking> {
    @Override
    public Ranking get() {
      try {
        return constructor.newInstance();
      } catch (ReflectiveOperationException e) {
        Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
        throw new IllegalArgumentException(
            "policy '" + constructor.getName() + "' cannot be created: " + cause, cause);
      }
    }
  }
}
