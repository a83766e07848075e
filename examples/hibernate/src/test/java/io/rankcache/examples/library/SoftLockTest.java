package io.rankcache.examples.library;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import java.util.stream.LongStream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Which policies keep Hibernate's soft locks, and whether the provider warns of just the others.
 */
@Tag("slow")
class SoftLockTest {
  private static final Logger LOG = Logger.getLogger("io.rankcache.jcache");
  private static final String CAFFEINE =
      "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider";
  private static final int CAPACITY = 20;
  private static final int BOOKS = 50;

  /** Fewer than half the capacity, so that kru:50% keeps a lock. */
  private static final int READS_DURING_A_WRITE = 6;

  private final List<String> warnings = new ArrayList<>();
  private SessionFactory library;
  private long lastRead;

  @TempDir Path folder;

  @BeforeEach
  void collectWarnings() {
    LOG.setFilter(record -> !warnings.add(record.getMessage()));
  }

  @AfterEach
  void close() {
    LOG.setFilter(null);
    library.close();
  }

  @Test
  void theExample_servesNoStaleRow() {
    open(new Configuration());

    assertThat(staleRows()).isZero();
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"lru", "kru:50%"})
  void safePolicy_servesNoStaleRow(String policy) throws IOException {
    open(policy);

    assertThat(staleRows()).isZero();
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"mru", "kru:3", "irp", "krp:8", "random", "fifo", "adaptive"})
  void unsafePolicy_servesAStaleRow_andDrawsOneWarning(String policy) throws IOException {
    open(policy);

    assertThat(staleRows()).isPositive();
    assertThat(warnings).singleElement().asString().contains("'books'", "stale rows", policy);
  }

  /** It prints the figures of docs/jcache.md. */
  @Test
  void caffeinesOwnProvider_servesStaleRowsToo() throws IOException {
    open("adaptive");
    long underAdaptive = staleRows();
    library.close();
    Path file =
        Files.writeString(
            folder.resolve("caffeine.conf"),
            "caffeine.jcache.books.policy.maximum.size=" + CAPACITY);
    open(
        new Configuration()
            .setProperty("hibernate.javax.cache.provider", CAFFEINE)
            .setProperty("hibernate.javax.cache.uri", file.toUri().toString()));
    long underCaffeine = staleRows();

    System.out.printf(
        "stale of %d: adaptive %d, Caffeine %d%n", BOOKS, underAdaptive, underCaffeine);
    assertThat(underCaffeine).isPositive();
  }

  private void open(String policy) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("caches.properties"),
            "rankcache.specs.books=maximumSize=%d,seed=1,policy=%s".formatted(CAPACITY, policy));
    open(new Configuration().setProperty("hibernate.javax.cache.uri", file.toUri().toString()));
  }

  private void open(Configuration configuration) {
    library =
        configuration
            .addAnnotatedClass(Book.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:locks")
            .setProperty("hibernate.hbm2ddl.auto", "create-drop")
            .buildSessionFactory();
    library.inTransaction(
        session ->
            session
                .createNativeMutationQuery(
                    "insert into Book (id, title) select x, 'Old' from system_range(1, :books)")
                .setParameter("books", BOOKS)
                .executeUpdate());
  }

  /** Revises books, cached or not, while other sessions read through the table again and again. */
  private long staleRows() {
    readOn(3 * BOOKS, 0);
    return LongStream.rangeClosed(1, BOOKS).filter(this::isStaleAfterARevision).count();
  }

  private boolean isStaleAfterARevision(long id) {
    try (Session writer = library.openSession()) {
      writer.beginTransaction();
      writer.find(Book.class, id).title = "New";
      readOn(READS_DURING_A_WRITE, id);
      writer.flush(); // Hibernate puts its soft lock in the cache.
      readOn(READS_DURING_A_WRITE, id);
      assertThat(title(id)).isEqualTo("Old"); // Without the lock, this caches the old row.

      // The database commits a moment before Hibernate updates the cache.
      writer.doWork(Connection::commit);
      String afterCommit = title(id);
      writer.getTransaction().commit();
      return afterCommit.equals("Old");
    }
  }

  private void readOn(int books, long except) {
    for (int i = 0; i < books; i++) {
      lastRead = lastRead % BOOKS + 1;
      if (lastRead != except) {
        title(lastRead);
      }
    }
  }

  private String title(long id) {
    return library.fromSession(session -> session.find(Book.class, id).title);
  }
}
