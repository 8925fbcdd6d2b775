#include "libbase/text/amount.h"

#include <fast_float/fast_float.h>

#include <cmath>

#include "libbase/text/folding.h"
#include "libbase/units.h"

namespace gangway::inline base {

std::optional<Amount> amountOf(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
  Amount amount;
  const auto [end, fault] = fast_float::from_chars(text.data(), text.data() + text.size(), amount.value);
  if (fault != std::errc() || !std::isfinite(amount.value)) return std::nullopt;
  // Folding also makes 2 of ².
  std::string unit = folded(text.substr(end - text.data()));
  std::erase(unit, ' ');
  if (unit.empty()) return amount;
  amount.power = unit.back() == '2' || unit.back() == '3' ? unit.back() - '0' : 1;
  if (amount.power > 1) unit.pop_back();
  for (const Unit& known : {kMicrometre, kMillimetre, kCentimetre, kMetre, kKilometre, kInch, kFoot}) {
    if (unit == known.symbol) return Amount{amount.value * std::pow(known.metres, amount.power), amount.power};
  }
  return std::nullopt;
}

std::optional<double> metresOf(std::string_view text) {
  const std::optional<Amount> length = amountOf(text);
  if (length && length->value >= 0 && (length->power == 1 || (length->power == 0 && length->value == 0)))
    return length->value;
  return std::nullopt;
}

}  // namespace gangway::inline base
