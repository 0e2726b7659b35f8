#pragma once

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "base/text.hpp"

namespace quboswarm::bench {

/// Prints rows as they come, aligned or as CSV.
class Table {
 public:
  Table(std::vector<std::string> columns, bool csv, std::size_t first_width = 0)
      : columns_(std::move(columns)), csv_(csv), first_width_(first_width) {
    row(columns_);
  }

  void row(const std::vector<std::string>& cells) const {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (csv_) {
        std::cout << (k == 0 ? "" : ",") << cells[k];
        continue;
      }
      constexpr std::size_t kNarrowest = 8;
      const auto width = std::max({columns_[k].size(), kNarrowest, k == 0 ? first_width_ : 0});
      std::cout << (k == 0 ? "" : "  ") << (k == 0 ? std::left : std::right)
                << std::setw(static_cast<int>(width)) << (cells[k].empty() ? "-" : cells[k]);
    }
    std::cout << '\n' << std::flush;
  }

 private:
  std::vector<std::string> columns_;
  bool csv_;
  std::size_t first_width_;
};

inline std::string fixed(double value, int decimals = 2) {
  return text(std::fixed, std::setprecision(decimals), value);
}

}  // namespace quboswarm::bench
