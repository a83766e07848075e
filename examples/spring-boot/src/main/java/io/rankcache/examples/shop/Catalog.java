package io.rankcache.examples.shop;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Each answer carries the number of the lookup that made it, so a cached answer repeats. */
@RestController
class Catalog {
  private final AtomicLong lookups = new AtomicLong();

  @GetMapping("/books/{id}")
  @Cacheable("books")
  String book(@PathVariable long id) {
    return lookUp("book " + id);
  }

  @GetMapping("/prices/{id}")
  @Cacheable(cacheNames = "prices", sync = true)
  String price(@PathVariable long id) {
    return lookUp("price " + id);
  }

  @GetMapping("/reviews/{id}")
  @Cacheable("reviews")
  CompletableFuture<String> reviews(@PathVariable long id) {
    return CompletableFuture.supplyAsync(() -> lookUp("reviews " + id));
  }

  @DeleteMapping("/books/{id}")
  @CacheEvict("books")
  void forget(@PathVariable long id) {}

  private String lookUp(String what) {
    return what + " from lookup " + lookups.incrementAndGet();
  }
}
